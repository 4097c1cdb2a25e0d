import { NAME_KIND_BASE, NAME_OF_TERM } from "../../kernel/constants.js";
import { LONGEST_NAME, wordsOfName } from "../../model/whole-names.js";
import { TERM_LEVEL } from "./outline.js";
import type { Heading } from "./sectioned-text.js";

export interface NameSources {
  readonly title: string;
  readonly fileName: string;
  readonly headings: readonly Heading[];
  readonly ids: readonly string[];
}

/** Each kind of name has two bits: the lower for a part of such a name, and the higher for a whole one. */
const Kind = { title: 0, file: 2, mainHeading: 4, heading: 6, term: NAME_OF_TERM, id: 10 } as const;

/** A line for each name: its kind, the bit that it gets as a whole, and its text. */
type Names = string[];

/** What parts a page's title from the site's, or a heading from its gloss. */
const SEPARATOR = /\s[-—–|·»/:]+\s|:\s/;
/** As in `9.3. `, `F.17. ` and `Chapter 4. `. */
const SECTION_NUMBER = /^(?:\p{L}+\s)?(?:[A-Z]\.)?[\d.]*[\dA-Z]\.\s+|^\d+(?:\.\d+)+\s/u;
/** An argument list, a type or a remark, which follows the name. */
const AFTER_NAME = /.[(<（]/;
/** As in `id-1.5.8`, `index-12` and `fn3`. */
const GENERATED_ID = /^(?:id|idm|idp|index|fn|fnref|l|line|cb)?[-\d._:]*$/i;
const NOT_ASCII = /[^ -~]/;
/** Most names need nothing done to them. */
const PLAIN_NAME = new RegExp(`^[ -')-;=-~]{0,${LONGEST_NAME}}$`);

/** The names of one page, from which the kernel makes the terms of the field NAMES. */
export function namesOf({ title, fileName, headings, ids }: NameSources): string[] {
  const names: Names = [];
  addHeading(names, title, Kind.title);
  addName(names, fileName, Kind.file);
  for (const { level, text } of headings) {
    if (level !== TERM_LEVEL) addHeading(names, text, level === 1 ? Kind.mainHeading : Kind.heading);
    else if (!text.includes(", ")) addName(names, text, Kind.term);
    else for (const term of text.split("(", 1)[0].split(", ")) addName(names, term, Kind.term);
  }
  for (const id of ids) if (!GENERATED_ID.test(id)) addName(names, id, Kind.id);
  return names;
}

function addHeading(names: Names, text: string, kind: number): void {
  const unnumbered = text.includes(".") ? text.replace(SECTION_NUMBER, "") : text;
  if (!SEPARATOR.test(unnumbered)) addName(names, unnumbered, kind);
  else for (const part of unnumbered.split(SEPARATOR)) addName(names, part, kind);
}

function addName(names: Names, text: string, kind: number): void {
  const isPlain = PLAIN_NAME.test(text);
  const end = isPlain ? 0 : text.search(AFTER_NAME) + 1;
  const name = end === 0 ? text : text.slice(0, end);
  if (name.length > LONGEST_NAME) return;
  // `git-log` names a page that is looked up as `log` too.
  const parted = kind <= Kind.mainHeading ? name.replaceAll("-", " ") : name;
  // The option `--log` is less of a name for `log` than a page about it is.
  const whole = name[0] === "-" ? kind : kind + 1;
  const words = isPlain || !NOT_ASCII.test(parted) ? parted : wordsOfName(parted).join(" ");
  names.push(String.fromCharCode(NAME_KIND_BASE + kind, NAME_KIND_BASE + whole) + words);
}
