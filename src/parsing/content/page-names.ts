import { forEachKey, keyOf, LONGEST_NAME, wordsOfName } from "../../model/whole-names.js";
import { TERM_LEVEL } from "./outline.js";
import type { Heading } from "./sectioned-text.js";

export interface NameSources {
  readonly title: string;
  readonly fileName: string;
  readonly headings: readonly Heading[];
  readonly ids: readonly string[];
}

/** Each kind of name has two bits: the lower for a part of such a name, and the higher for a whole one. */
const Kind = { title: 0, file: 2, mainHeading: 4, heading: 6, term: 8, id: 10 } as const;

/** What parts a page's title from the site's, or a heading from its gloss. */
const SEPARATOR = /\s[-—–|·»/:]+\s|:\s/;
/** As in `9.3. `, `F.17. ` and `Chapter 4. `. */
const SECTION_NUMBER = /^(?:\p{L}+\s)?(?:[A-Z]\.)?[\d.]*[\dA-Z]\.\s+|^\d+(?:\.\d+)+\s/u;
/** An argument list, a type or a remark, which follows the name. */
const AFTER_NAME = /(?<=.)[(<（]/;
/** As in `id-1.5.8`, `index-12` and `fn3`. */
const GENERATED_ID = /^(?:id|idm|idp|index|fn|fnref|l|line|cb)?[-\d._:]*$/i;
const QUALIFIED_END = /[.:]([^.:]+[.:]([^.:]+))$|[.:]([^.:]+)$/;
const MOST_NAMES = 50_000;

/**
 * The terms of the field NAMES for one page. A name's strength adds up over the kinds of name that agree on it: 2 for
 * each that is just that name, and 1 for each that holds it.
 */
export function nameTermsOf({ title, fileName, headings, ids }: NameSources): string[] {
  const kindsByKey = new Map<string, number>();
  const note = (key: string, bit: number): void => void kindsByKey.set(key, (kindsByKey.get(key) ?? 0) | (1 << bit));
  const add = (text: string, kind: number): void => {
    const end = text.search(AFTER_NAME);
    const name = end < 0 ? text : text.slice(0, end);
    if (name.length > LONGEST_NAME || kindsByKey.size > MOST_NAMES) return;
    // `git-log` names a page that is looked up as `log` too.
    const words = wordsOfName(kind <= Kind.mainHeading ? name.replaceAll("-", " ") : name);
    // The option `--log` is less of a name for `log` than a page about it is.
    const wholeLength = name[0] === "-" ? 0 : words.length;
    forEachKey(words, (key, start, end) => note(key, end - start === wholeLength ? kind + 1 : kind));
    // `os.path.join` is looked up as `path.join` and `join` too.
    const qualified = QUALIFIED_END.exec(words.at(-1) ?? "");
    if (qualified?.[1]) note(keyOf(qualified[1]), kind);
    if (qualified) note(qualified[2] ?? qualified[3], kind);
  };
  const addHeading = (text: string, kind: number): void => {
    for (const part of text.replace(SECTION_NUMBER, "").split(SEPARATOR)) add(part, kind);
  };

  addHeading(title, Kind.title);
  add(fileName, Kind.file);
  for (const { level, text } of headings) {
    if (level !== TERM_LEVEL) addHeading(text, level === 1 ? Kind.mainHeading : Kind.heading);
    else for (const term of text.split("(", 1)[0].split(", ")) add(term, Kind.term);
  }
  for (const id of ids) if (!GENERATED_ID.test(id)) add(id, Kind.id);
  return Array.from(kindsByKey, ([key, kinds]) => `${key} ${strengthOf(kinds)}`);
}

function strengthOf(kinds: number): number {
  let strength = 0;
  for (let rest = kinds; rest > 0; rest >>= 2) strength += Math.min(rest & 3, 2);
  return strength;
}
