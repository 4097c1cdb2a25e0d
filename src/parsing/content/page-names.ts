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

/** The bits of Kind, by a name's key. */
type Names = Map<string, number>;

/** What parts a page's title from the site's, or a heading from its gloss. */
const SEPARATOR = /\s[-—–|·»/:]+\s|:\s/;
/** As in `9.3. `, `F.17. ` and `Chapter 4. `. */
const SECTION_NUMBER = /^(?:\p{L}+\s)?(?:[A-Z]\.)?[\d.]*[\dA-Z]\.\s+|^\d+(?:\.\d+)+\s/u;
/** An argument list, a type or a remark, which follows the name. */
const AFTER_NAME = /.[(<（]/;
/** As in `id-1.5.8`, `index-12` and `fn3`. */
const GENERATED_ID = /^(?:id|idm|idp|index|fn|fnref|l|line|cb)?[-\d._:]*$/i;
const MOST_NAMES = 50_000;

/**
 * The terms of the field NAMES for one page. A name's strength adds up over the kinds of name that agree on it: 2 for
 * each that is just that name, and 1 for each that holds it.
 */
export function nameTermsOf({ title, fileName, headings, ids }: NameSources): string[] {
  const names: Names = new Map();
  addHeading(names, title, Kind.title);
  addName(names, fileName, Kind.file);
  for (const { level, text } of headings) {
    if (level !== TERM_LEVEL) addHeading(names, text, level === 1 ? Kind.mainHeading : Kind.heading);
    else if (!text.includes(", ")) addName(names, text, Kind.term);
    else for (const term of text.split("(", 1)[0].split(", ")) addName(names, term, Kind.term);
  }
  for (const id of ids) if (!GENERATED_ID.test(id)) addName(names, id, Kind.id);
  const terms: string[] = [];
  for (const [key, kinds] of names) terms.push(`${key} ${strengthOf(kinds)}`);
  return terms;
}

function addHeading(names: Names, text: string, kind: number): void {
  const unnumbered = text.includes(".") ? text.replace(SECTION_NUMBER, "") : text;
  if (!SEPARATOR.test(unnumbered)) addName(names, unnumbered, kind);
  else for (const part of unnumbered.split(SEPARATOR)) addName(names, part, kind);
}

function addName(names: Names, text: string, kind: number): void {
  const end = text.search(AFTER_NAME) + 1;
  const name = end === 0 ? text : text.slice(0, end);
  if (name.length > LONGEST_NAME || names.size > MOST_NAMES) return;
  // `git-log` names a page that is looked up as `log` too.
  const words = wordsOfName(kind <= Kind.mainHeading ? name.replaceAll("-", " ") : name);
  if (words.length === 0) return;
  // The option `--log` is less of a name for `log` than a page about it is.
  const whole = name[0] === "-" ? kind : kind + 1;
  const last = words[words.length - 1];
  if (words.length === 1) note(names, keyOf(last), whole);
  else if (kind === Kind.term) {
    // What stands before a defined name is mostly its type, and what follows it mostly its argument.
    note(names, keyOf(words.join("")), whole);
    note(names, keyOf(words[0]), kind);
    note(names, keyOf(last), kind);
  } else forEachKey(words, (key, start, stop) => note(names, key, stop - start === words.length ? whole : kind));
  // `os.path.join` is looked up as `path.join` and `join` too.
  const parts = last.includes(".") || last.includes(":") ? last.split(/[.:]+/) : undefined;
  if (parts === undefined) return;
  note(names, parts[parts.length - 1], kind);
  if (parts.length > 2) note(names, parts[parts.length - 2] + parts[parts.length - 1], kind);
}

function note(names: Names, key: string, bit: number): void {
  names.set(key, (names.get(key) ?? 0) | (1 << bit));
}

function strengthOf(kinds: number): number {
  let strength = 0;
  for (let rest = kinds; rest > 0; rest >>= 2) strength += Math.min(rest & 3, 2);
  return strength;
}
