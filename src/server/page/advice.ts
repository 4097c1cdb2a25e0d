// What the page says when it has no results to show, or not those that were asked for.

import type { Refusal } from "../refusal.js";
import { shortened } from "./formats.js";
import { type Content, type Html, html } from "./html.js";
import type { PageState } from "./page-state.js";
import type { MessageKey } from "./translations/en.js";

const TIPS: Readonly<Record<PageState["syntax"], readonly (readonly [query: string, meaning: MessageKey])[]>> = {
  swish: [
    ['"exact phrase"', "tipPhrase"],
    ["tea or coffee", "tipOr"],
    ["tea not green", "tipNot"],
    ["(tea or coffee) and milk", "tipGroup"],
    ["garden*", "tipPrefix"],
    ["rhythm~", "tipSimilar"],
  ],
  simple: [
    ['"exact phrase"', "tipPhrase"],
    ["+tea", "tipRequired"],
    ["tea -green", "tipNot"],
    ["garden*", "tipPrefix"],
  ],
  advanced: [
    ['"exact phrase"', "tipPhrase"],
    ["tea OR coffee", "tipOr"],
    ["tea NOT green", "tipNot"],
    ["(tea OR coffee) AND milk", "tipGroup"],
    ["garden*", "tipPrefix"],
  ],
};

function advice({ syntax, wording }: PageState, heading: Content, body: Content): Html {
  const tips = TIPS[syntax].map(
    ([query, meaning]) => html`<tr><td><code dir="ltr">${query}</code></td><td>${wording.say(meaning)}</td></tr>`,
  );
  return html`<div class="prose"><h2>${heading}</h2>${body}
<section class="tips"><h3 class="label">${wording.say("tips")}</h3><table>${tips}</table></section></div>`;
}

function withoutFilters(state: PageState): Content {
  const address = state.addressWith(Object.fromEntries(state.filterNames.map((name) => [name, ""])));
  return address !== state.addressWith({}) && html`<a href="${address}">${state.wording.say("withoutFilters")}</a>`;
}

function asPlainWords(state: PageState): Content {
  const address = state.addressWith({ syntax: "simple", match: state.match });
  return state.syntax !== "simple" && html`<a href="${address}">${state.wording.say("asPlainWords")}</a>`;
}

export function welcome(state: PageState): Html {
  const { wording } = state;
  const headers = state.site.pool.indexes.map(({ header }) => header);
  const count = headers.reduce((sum, header) => sum + header.documents, 0);
  const day = wording.day(new Date(Math.max(...headers.map(({ indexedAt }) => indexedAt.getTime()))));
  const description = headers.length === 1 && headers[0].description;
  return advice(state, wording.say("documents", { count }), [
    description && html`<p>${description}</p>`,
    html`<p class="aside">${wording.say("updated", { day })}
<a href="${state.addressWith({ browse: "1" })}">${wording.say("browse")}</a></p>`,
  ]);
}

function nothingMatches({ wording, query }: PageState): Content {
  if (query === "") return wording.say("results", { count: 0 });
  return wording.parts("noHits", { query: html`<bdi>${shortened(query)}</bdi>` });
}

function didYouMean(state: PageState, suggestion: string | undefined): Content {
  if (suggestion === undefined) return false;
  const query = html`<a class="respelling" href="${state.addressWith({ q: suggestion })}">${suggestion}</a>`;
  return html`<p class="suggestion">${state.wording.parts("didYouMean", { query })}</p>`;
}

export function noHits(state: PageState, suggestion: string | undefined): Html {
  const steps = [withoutFilters(state), state.wording.say("checkSpelling"), state.wording.say("tryGeneral")];
  return advice(state, nothingMatches(state), [
    didYouMean(state, suggestion),
    html`<ul class="steps">${steps.map((step) => step && html`<li>${step}</li>`)}</ul>`,
  ]);
}

/** Stands above the pages that have only some of the words. */
export function someWordsNotice(state: PageState, suggestion: string | undefined): Html {
  return html`<div class="notice" role="status"><p><strong>${nothingMatches(state)}</strong></p>
<p>${state.wording.say("someWords")} ${withoutFilters(state)}</p>${didYouMean(state, suggestion)}</div>`;
}

/** Stands above the results of a query in which an unknown word was corrected. */
export function correctionNotice({ wording }: PageState, corrected: string): Html {
  const query = html`<strong><bdi>${shortened(corrected)}</bdi></strong>`;
  return html`<p class="notice" role="status">${wording.parts("showingFor", { query })}</p>`;
}

function remedy(state: PageState, code: string): [heading: MessageKey, cure: Content] {
  switch (code) {
    case "bad-query":
    case "unknown-field":
      return ["notUnderstood", asPlainWords(state)];
    case "no-search-words":
      return ["noWords", state.wording.say("noWordsCure")];
    case "query-too-costly":
      return ["tooBroad", false];
    default:
      return ["notRun", withoutFilters(state)];
  }
}

/** The query around the place of an error, with that place marked. */
function pointer(query: string, offset: number): Html {
  const [sign = " ", ...rest] = query.slice(offset);
  const before = [...query.slice(0, offset)].slice(-60).join("");
  return html`<pre class="pointer">${before}<mark>${sign}</mark>${shortened(rest.join(""), 60)}</pre>`;
}

export function refused(state: PageState, { status, code, message, offset }: Refusal): Html {
  const [heading, cure] = remedy(state, code);
  return advice(state, state.wording.say(heading), [
    html`<p class="problem" lang="en" dir="ltr">${shortened(message, 400)}</p>`,
    offset !== undefined && pointer(state.query, offset),
    status === 400 && cure && html`<p>${cure}</p>`,
  ]);
}
