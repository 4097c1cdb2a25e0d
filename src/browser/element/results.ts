// Turns what a search found into DOM nodes. Text only ever goes in as text.
import { readablePath } from "../../model/url-names.js";
import type { FacetValue, Hit, SnippetPart } from "../../search/search-result.js";
import { facetName, facetValueName, lastName, sectionAndSnippet, shortened } from "../../server/page/formats.js";
import type { Wording } from "../../server/page/wording.js";
import type { Found } from "../search-source.js";

type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  // A page styles the pieces as ::part(title) and so on.
  if (made.className) made.part.add(made.className);
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

export function button(attributes: Readonly<Record<string, string>>, act: () => void, ...label: Child[]): HTMLElement {
  const made = element("button", { type: "button", ...attributes }, ...label);
  made.addEventListener("click", act);
  return made;
}

function shownAddress(url: string): string {
  const { origin, host, pathname, search } = new URL(url, document.baseURI);
  const whole = readablePath(`http://${host}${pathname}${search}`).slice("http://".length);
  return origin === location.origin ? whole.slice(host.length) : whole;
}

function marked(parts: readonly SnippetPart[]): Child[] {
  return parts.flatMap(({ text, match }) =>
    text === "" ? [] : match ? element("mark", { part: "mark" }, text) : text,
  );
}

export function hitItem(hit: Hit, url: string | undefined, wording: Wording): HTMLElement {
  const title = shortened(hit.title || lastName(readablePath(hit.path)));
  const [section, snippet] = sectionAndSnippet(hit, wording).map(marked);
  const name = [
    element("span", { class: "title", dir: "auto" }, title),
    section.length > 0 &&
      hit.section?.heading !== title &&
      element("span", { class: "section", dir: "auto" }, ...section),
  ];
  return element(
    "li",
    { class: "hit" },
    url === undefined ? element("span", {}, ...name) : element("a", { href: url }, ...name),
    snippet.length > 0 && element("p", { class: "snippet", dir: "auto" }, ...snippet),
    element("p", { class: "path", dir: "auto" }, shortened(url === undefined ? hit.path : shownAddress(url))),
  );
}

/** The value that is chosen of each facet, as a search takes it. */
export type Choices = ReadonlyMap<string, string>;

export function facetGroups(
  { facets, total }: Found,
  choices: Choices,
  wording: Wording,
  toggle: (facet: string, key: string) => void,
): HTMLElement[] {
  return Object.entries(facets).flatMap(([facet, values]) => {
    const chosen = choices.get(facet);
    const keyOf = ({ value }: FacetValue): string => (value instanceof Date ? value.toISOString() : String(value));
    // A value that every hit has would narrow nothing.
    const offered = values.filter((each) => each.count < total && each.value !== "" && keyOf(each) !== chosen);
    if (chosen !== undefined) {
      offered.unshift({ value: values.find((each) => keyOf(each) === chosen)?.value ?? chosen, count: total });
    }
    if (offered.length === 0) return [];
    const name = facetName(facet, wording);
    const buttons = offered.map((each) => {
      const key = keyOf(each);
      return button(
        { "aria-pressed": String(key === chosen), "data-facet": `${facet}=${key}` },
        () => toggle(facet, key),
        element("bdi", {}, shortened(facetValueName(facet, each.value, wording), 40)),
        " ",
        element("span", { class: "count" }, wording.number(each.count)),
      );
    });
    const label = element("span", { "aria-hidden": "true" }, name);
    return element("div", { class: "facet", role: "group", "aria-label": name }, label, ...buttons);
  });
}
