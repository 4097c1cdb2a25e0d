import { type Content, type Html, html } from "./html.js";
import { facetParameter, type PageState, PLACES } from "./page-state.js";
import type { MessageKey } from "./translations/en.js";

function control({ wording }: PageState, label: MessageKey, field: Content): Html {
  return html`<label><span class="label">${wording.say(label)}</span>${field}</label>`;
}

function matchControl(state: PageState): Html {
  // The default depends on the syntax. It can stay out of the address only if the form has no syntax control.
  const implied = state.value("syntax") === "" && state.defaultMatch;
  const options = (["all", "any"] as const).map(
    (match) => html`<option value="${match !== implied && match}" ${match === state.match && html`selected`}>
${state.wording.say(match === "all" ? "allWords" : "anyWord")}</option>`,
  );
  return control(state, "match", html`<select name="match">${options}</select>`);
}

/** Shown only if the address names a syntax, so that the visitor can change it back. */
function syntaxControl(state: PageState): Content {
  const options = Object.entries({ swish: "and, or, not", simple: "+word -word", advanced: "AND, OR, NOT" }).map(
    ([syntax, label]) => html`<option value="${syntax}" ${syntax === state.syntax && html`selected`}>${label}</option>`,
  );
  return state.value("syntax") !== "" && control(state, "operators", html`<select name="syntax">${options}</select>`);
}

function placeControl(state: PageState): Html {
  const chosen = state.chosen("in", PLACES);
  const options = PLACES.map(
    (place) => html`<option value="${place.value}" data-field="${place.field}" ${place === chosen && html`selected`}>
${state.wording.say(place.label)}</option>`,
  );
  return control(state, "searchIn", html`<select name="in">${options}</select>`);
}

function indexControl({ site, wording, indexes: chosen }: PageState): Content {
  const boxes = site.pool.indexes.map(
    ({ name, header }) => html`<label class="choice"><input type="checkbox" name="index" value="${name}"
${(chosen.length === 0 || chosen.includes(name)) && html`checked`}> ${header.name || name}</label>`,
  );
  return (
    boxes.length > 1 && html`<fieldset><legend class="label">${wording.say("indexes")}</legend>${boxes}</fieldset>`
  );
}

export function searchForm(state: PageState): Html {
  const { basePath, assets, facets } = state.site;
  const { wording } = state;
  const hasOptions = ["match", "syntax", "in", "from", "to", "index"].some((name) => state.value(name) !== "");
  const carried = ["sort", "lang", ...facets.map(facetParameter)].filter((name) => state.value(name) !== "");
  return html`<form class="search" role="search" action="${basePath}/" data-suggest="${basePath}/api/suggest">
<div class="query">
<input type="search" name="q" value="${state.query}" aria-label="${wording.say("searchFor")}" autocapitalize="off" spellcheck="false"
dir="auto" ${state.query === "" && !state.isBrowsing && html`autofocus`}>
<button class="button">${wording.say("search")}</button>
<ul id="completions" class="completions" role="listbox" aria-label="${wording.say("completions")}" hidden></ul>
</div>
<details class="options" ${hasOptions && html`open`}><summary>${wording.say("options")}</summary><div class="controls">
${indexControl(state)}
${matchControl(state)}
${syntaxControl(state)}
${placeControl(state)}
${control(state, "from", html`<input type="date" name="from" value="${state.value("from")}">`)}
${control(state, "until", html`<input type="date" name="to" value="${state.value("to")}">`)}
<button class="button quiet">${wording.say("apply")}</button>
</div></details>
${carried.map((name) => html`<input type="hidden" name="${name}" value="${state.value(name)}">`)}
</form>
<script type="module" src="${assets.addressOf("search.js")}"></script>`;
}
