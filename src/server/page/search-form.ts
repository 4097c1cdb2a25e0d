import { type Content, type Html, html } from "./html.js";
import { facetParameter, type PageState, PLACES } from "./page-state.js";

function control(label: string, field: Content): Html {
  return html`<label><span class="label">${label}</span>${field}</label>`;
}

function matchControl(state: PageState): Html {
  // The default follows the syntax, so it is left unsaid only where the form cannot change that.
  const implied = state.value("syntax") === "" && state.defaultMatch;
  const options = (["all", "any"] as const).map(
    (match) => html`<option value="${match !== implied && match}" ${match === state.match && html`selected`}>
${match === "all" ? "All words" : "Any word"}</option>`,
  );
  return control("Match", html`<select name="match">${options}</select>`);
}

/** The way back for a visitor whose address names a syntax. */
function syntaxControl(state: PageState): Content {
  const options = Object.entries({ swish: "and, or, not", simple: "+word -word" }).map(
    ([syntax, label]) => html`<option value="${syntax}" ${syntax === state.syntax && html`selected`}>${label}</option>`,
  );
  return state.value("syntax") !== "" && control("Operators", html`<select name="syntax">${options}</select>`);
}

function placeControl(state: PageState): Html {
  const chosen = state.chosen("in", PLACES);
  const options = PLACES.map(
    (place) => html`<option value="${place.value}" data-field="${place.field}" ${place === chosen && html`selected`}>
${place.label}</option>`,
  );
  return control("Search in", html`<select name="in">${options}</select>`);
}

function indexControl({ site, indexes: chosen }: PageState): Content {
  const boxes = site.pool.indexes.map(
    ({ name, header }) => html`<label class="choice"><input type="checkbox" name="index" value="${name}"
${(chosen.length === 0 || chosen.includes(name)) && html`checked`}> ${header.name || name}</label>`,
  );
  return boxes.length > 1 && html`<fieldset><legend class="label">Indexes</legend>${boxes}</fieldset>`;
}

export function searchForm(state: PageState): Html {
  const { basePath, assets, facets } = state.site;
  const hasOptions = ["match", "syntax", "in", "from", "to", "index"].some((name) => state.value(name) !== "");
  const carried = ["sort", ...facets.map(facetParameter)].filter((name) => state.value(name) !== "");
  return html`<form class="search" role="search" action="${basePath}/" data-suggest="${basePath}/api/suggest">
<div class="query">
<input type="search" name="q" value="${state.query}" aria-label="Search for" autocapitalize="off" spellcheck="false"
dir="auto" ${state.query === "" && html`autofocus`}>
<button class="button">Search</button>
<ul id="completions" class="completions" role="listbox" aria-label="Completions" hidden></ul>
</div>
<details class="options" ${hasOptions && html`open`}><summary>Options</summary><div class="controls">
${indexControl(state)}
${matchControl(state)}
${syntaxControl(state)}
${placeControl(state)}
${control("Changed from", html`<input type="date" name="from" value="${state.value("from")}">`)}
${control("Changed until", html`<input type="date" name="to" value="${state.value("to")}">`)}
<button class="button quiet">Apply</button>
</div></details>
${carried.map((name) => html`<input type="hidden" name="${name}" value="${state.value(name)}">`)}
</form>
<script type="module" src="${assets.addressOf("search.js")}"></script>`;
}
