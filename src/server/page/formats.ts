import { FOLDER_FACET, LANGUAGE, MODIFIED } from "../../model/names.js";
import { readablePath } from "../../model/url-names.js";
import type { FacetValue, Hit, Section, SnippetPart } from "../../search/search-result.js";
import type { Wording } from "./wording.js";

const AGE_UNITS = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
] as const;

export function formatAge(date: Date): string {
  const seconds = Math.max((Date.now() - date.getTime()) / 1000, 0);
  const [unit, length] = AGE_UNITS.find(([, length]) => seconds >= length) ?? ["second", 1];
  return new Intl.RelativeTimeFormat("en").format(-Math.floor(seconds / length), unit);
}

/** Keeps a runaway title or path from filling the page. */
export function shortened(text: string, length = 200): string {
  return text.length <= length ? text : `${text.slice(0, length).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** The last part of a path: the name of a file or a folder. */
export function lastName(path: string): string {
  return path.split("/").findLast((part) => part !== "") ?? path;
}

/** Its heading, or else the number of a PDF's page. */
function sectionName(section: Section | undefined, wording: Wording): string | undefined {
  const page = /^page=(\d+)$/.exec(section?.anchor ?? "")?.[1];
  return section?.heading || (page && wording.say("page", { page: Number(page) }));
}

/** A hit's heading and snippet. If the snippet opens with the heading, that part moves to the heading, with its marks. */
export function sectionAndSnippet(
  { section, snippet = [] }: Hit,
  wording: Wording,
): [readonly SnippetPart[], readonly SnippetPart[]] {
  const heading = sectionName(section, wording);
  if (!heading) return [[], snippet];
  const whole = snippet.map(({ text }) => text).join("");
  // A long heading, such as a function's signature, may be all that the snippet has room for.
  if (whole.endsWith("…") && heading.startsWith(whole.slice(0, -1))) return [snippet, []];
  if (!whole.startsWith(`${heading.replace(/\s+/g, " ")} `))
    return [[{ text: shortened(heading, 100), match: false }], snippet];
  let start = 0;
  const halves = snippet.map(({ text, match }) => {
    const place = Math.max(heading.length - start, 0);
    start += text.length;
    return [
      { text: text.slice(0, place), match },
      { text: text.slice(place), match },
    ];
  });
  return [halves.map(([before]) => before), halves.map(([, after]) => after)];
}

export function facetName(facet: string, wording: Wording): string {
  if (facet === FOLDER_FACET) return wording.say("folder");
  if (facet === LANGUAGE) return wording.say("language");
  return facet === MODIFIED ? wording.say("changed") : facet;
}

export function facetValueName(facet: string, value: FacetValue["value"], wording: Wording): string {
  if (value instanceof Date) return wording.day(value);
  const text = String(value);
  if (facet === FOLDER_FACET) return lastName(readablePath(text));
  if (facet !== LANGUAGE || !/^[a-z]{2}$/.test(text)) return text;
  return new Intl.DisplayNames(wording.language, { type: "language" }).of(text) ?? text;
}
