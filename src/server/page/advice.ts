// What the page says when it has no results to show.

import { counted } from "../../model/quantities.js";
import type { Refusal } from "../refusal.js";
import { formatDay, shortened } from "./formats.js";
import { type Content, type Html, html } from "./html.js";
import type { PageState } from "./page-state.js";

const TIPS = {
  swish: [
    ['"exact phrase"', "These words, in this order"],
    ["tea or coffee", "Either word"],
    ["tea not green", "The first word without the second"],
    ["(tea or coffee) and milk", "Brackets group words"],
    ["garden*", "Any word that starts this way"],
    ["rhythm~", "Words with nearly this spelling"],
  ],
  simple: [
    ['"exact phrase"', "These words, in this order"],
    ["+tea", "This word must be there"],
    ["tea -green", "The first word without the second"],
    ["garden*", "Any word that starts this way"],
  ],
};

function advice({ syntax }: PageState, heading: Content, body: Content): Html {
  const tips = TIPS[syntax].map(([query, meaning]) => html`<tr><td><code>${query}</code></td><td>${meaning}</td></tr>`);
  return html`<div class="prose"><h2>${heading}</h2>${body}
<section class="tips"><h3 class="label">Ways to search</h3><table>${tips}</table></section></div>`;
}

function withoutFilters(state: PageState): Content {
  const address = state.addressWith(Object.fromEntries(state.filterNames.map((name) => [name, ""])));
  return address !== state.addressWith({}) && html`<a href="${address}">Search again without the filters</a>`;
}

function asPlainWords(state: PageState): Content {
  const address = state.addressWith({ syntax: "simple", match: state.match });
  return state.syntax === "swish" && html`<a href="${address}">Search for it as plain words</a>`;
}

export function welcome(state: PageState): Html {
  const headers = state.site.pool.indexes.map(({ header }) => header);
  const documents = headers.reduce((sum, header) => sum + header.documents, 0);
  const updated = new Date(Math.max(...headers.map(({ indexedAt }) => indexedAt.getTime())));
  const description = headers.length === 1 && headers[0].description;
  return advice(state, `Search ${counted(documents, "document")}`, [
    description && html`<p>${description}</p>`,
    html`<p class="aside">Last updated on ${formatDay(updated)}.</p>`,
  ]);
}

export function noHits(state: PageState, suggestion: string | undefined): Html {
  const canWiden = state.match === "all" && /\s/.test(state.query.replace(/".*?"/g, ""));
  const steps = [
    withoutFilters(state),
    canWiden && html`<a href="${state.addressWith({ match: "any" })}">Search for any of these words</a>`,
    // Someone who ends a question with its mark does not mean a wildcard.
    /\?(\s|$)/.test(state.query) && asPlainWords(state),
    "Check the spelling",
    "Try a more general word",
  ];
  return advice(state, html`Nothing matches “<bdi>${shortened(state.query)}</bdi>”`, [
    suggestion !== undefined &&
      html`<p class="suggestion">Did you mean
<a class="respelling" href="${state.addressWith({ q: suggestion })}">${suggestion}</a>?</p>`,
    html`<ul class="steps">${steps.map((step) => step && html`<li>${step}</li>`)}</ul>`,
  ]);
}

function remedy(state: PageState, code: string): [heading: string, cure: Content] {
  switch (code) {
    case "bad-query":
    case "unknown-field":
      return ["That search could not be understood", asPlainWords(state)];
    case "no-search-words":
      return ["There is no word to search for", "Punctuation and the commonest words are not indexed. Try another."];
    case "query-too-costly":
      return ["That search is too broad", false];
    default:
      return ["That search could not be run", withoutFilters(state)];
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
  return advice(state, heading, [
    html`<p class="problem">${shortened(message, 400)}</p>`,
    offset !== undefined && pointer(state.query, offset),
    status === 400 && cure && html`<p>${cure}</p>`,
  ]);
}
