import { byteSize } from "../../model/quantities.js";
import type { Hit, SnippetPart } from "../../search/search-result.js";
import { linkTo } from "../links.js";
import type { Found } from "../pool/messages.js";
import { facetLists } from "./facets.js";
import { lastName, sectionAndSnippet, shortened } from "./formats.js";
import { type Content, type Html, html } from "./html.js";
import { LAST_PAGE, PAGE_SIZE, type PageState, SORTS } from "./page-state.js";

function marked(parts: readonly SnippetPart[]): Content[] {
  return parts.flatMap(({ text, match }) => (text === "" ? [] : match ? html`<mark>${text}</mark>` : text));
}

function hitItem({ site, wording }: PageState, hit: Hit): Html {
  const { url, shownPath } = linkTo(hit.path, hit.section, site);
  const [section, snippet] = sectionAndSnippet(hit, wording).map(marked);
  const title = shortened(hit.title || lastName(shownPath));
  const { indexes } = site.pool;
  const source = indexes.length > 1 && indexes.find(({ name }) => name === hit.index);
  const day = hit.modified && wording.day(hit.modified);
  const details = [
    html`<bdi class="path">${shortened(shownPath.replace(/^(https?:\/\/|\.\/)/, ""))}</bdi>`,
    day && html`<time class="fact" datetime="${hit.modified?.toISOString()}">${day}</time>`,
    html`<span class="fact"><bdi>${byteSize(hit.size)}</bdi></span>`,
    source && html`<span>${source.header.name || source.name}</span>`,
  ];
  return html`<li class="hit"><h3 dir="auto">${url === undefined ? title : html`<a class="target" href="${url}">${title}</a>`}</h3>
${section.length > 0 && html`<p class="section" dir="auto">${section}</p>`}
${snippet.length > 0 && html`<p class="snippet" dir="auto">${snippet}</p>`}
<p class="details" dir="auto">${details.map((detail) => [detail, " "])}</p></li>
`;
}

function sorting(state: PageState): Html {
  const current = state.chosen("sort", SORTS);
  const links = SORTS.map(
    (sort) => html`<a class="order" href="${state.addressWith({ sort: sort.value })}"
${sort === current && html`aria-current="true"`}>${state.wording.say(sort.label)}</a>`,
  );
  return html`<nav class="sorting" aria-label="${state.wording.say("order")}">${links}</nav>`;
}

export function pageCount(total: number): number {
  return Math.min(Math.ceil(total / PAGE_SIZE), LAST_PAGE);
}

function paging(state: PageState, total: number): Content {
  const { page, wording } = state;
  const last = pageCount(total);
  if (last === 1) return false;
  const address = (target: number): string => state.addressWith({ page: target === 1 ? "" : String(target) });
  const first = Math.max(Math.min(page - 2, last - 4), 1);
  const numbers = Array.from({ length: Math.min(5, last) }, (_, position) => first + position).map(
    (target) => html`<a class="page" href="${address(target)}" aria-label="${wording.say("page", { page: target })}"
${target === page && html`aria-current="page"`}>${target}</a>`,
  );
  return html`<nav class="pages" aria-label="${wording.say("pages")}">
${page > 1 && html`<a class="page" href="${address(page - 1)}" rel="prev">${wording.say("previous")}</a>`}${numbers}
${page < last && html`<a class="page" href="${address(page + 1)}" rel="next">${wording.say("next")}</a>`}</nav>`;
}

export function results(state: PageState, found: Found): Html {
  const { total, hits } = found;
  const first = (state.page - 1) * PAGE_SIZE + 1;
  const { wording } = state;
  const count = html`<strong>${wording.say("results", { count: total })}</strong>`;
  const summary =
    total > PAGE_SIZE ? wording.parts("range", { first, last: first + hits.length - 1, results: count }) : count;
  return html`${found.warnings?.map((warning) => html`<p class="notice" lang="en">${shortened(warning, 400)}</p>`)}
<div class="answer">
<div class="summary"><h2>${summary}</h2>${total > 1 && sorting(state)}</div>
<div class="results"><ol class="hits" start="${first}">${hits.map((hit) => hitItem(state, hit))}</ol>
${paging(state, total)}</div>
${facetLists(state, found)}
</div>`;
}
