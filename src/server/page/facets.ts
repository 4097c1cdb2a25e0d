import { FOLDER_FACET } from "../../model/names.js";
import type { FacetValue } from "../../search/search-result.js";
import type { Found } from "../pool/messages.js";
import { facetName, facetValueName, shortened } from "./formats.js";
import { type Content, type Html, html } from "./html.js";
import { facetParameter, type PageState } from "./page-state.js";

function item(state: PageState, facet: string, key: string, label: string, count?: number): Html {
  const parameter = facetParameter(facet);
  const chosen = state.value(parameter);
  const isInside = facet === FOLDER_FACET && chosen !== "" && key.length > chosen.length;
  return html`<li><a class="facet${isInside && " inner"}" href="${state.addressWith({ [parameter]: key })}"
${key === chosen && html`aria-current="true"`}><bdi>${shortened(label, 60)}</bdi>
${count !== undefined && html`<span class="count">${state.wording.number(count)}</span>`}</a></li>`;
}

function valueItem(state: PageState, facet: string, { value, count }: FacetValue): Html {
  const key = String(value instanceof Date ? value.getTime() / 1000 : value);
  return item(state, facet, key, facetValueName(facet, value, state.wording), count);
}

function facetList(state: PageState, facet: string, values: readonly FacetValue[], total: number): Content {
  const chosen = state.value(facetParameter(facet));
  const isFolder = facet === FOLDER_FACET;
  const offered = values.filter(({ value }) => value !== "" && !(isFolder && value === chosen));
  // A list with nothing to choose between is left out. A lone folder stays, as the way to the folders inside it.
  if (chosen === "" && (isFolder ? offered.length === 0 : offered.every(({ count }) => count === total))) return false;
  return html`<h2 class="label">${facetName(facet, state.wording)}</h2><ul class="facet-values">
${item(state, facet, "", state.wording.say("all"), chosen === "" ? total : undefined)}
${isFolder && chosen !== "" && valueItem(state, facet, { value: chosen, count: total })}
${offered.map((value) => valueItem(state, facet, value))}</ul>`;
}

export function facetLists(state: PageState, { facets, total }: Found): Content {
  const lists = Object.entries(facets).map(([facet, values]) => facetList(state, facet, values, total));
  return lists.some(Boolean) && html`<nav class="facets" aria-label="${state.wording.say("filters")}">${lists}</nav>`;
}
