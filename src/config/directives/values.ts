import { SwishError } from "../../model/errors.js";
import { nearestName } from "../nearest-name.js";
import type { Draft, Reading, ValueReader } from "./directive.js";

export const MANY = Number.POSITIVE_INFINITY;

/** A place in the draft: an object and one of its keys. */
type Owner<Key extends string, Value> = (draft: Draft) => Partial<Record<Key, Value>>;

export function refuse(reason: string): never {
  throw new SwishError("bad-config", reason);
}

export function parseInteger(value: string, least = 0, most = Number.MAX_SAFE_INTEGER): number {
  const number = /^[-+]?\d+$/.test(value) ? Number(value) : Number.NaN;
  if (number >= least && number <= most) return number;
  const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`;
  return refuse(`"${value}" is not a whole number, ${range}`);
}

/** One of `choices`, written in any case. */
export function parseChoice<Choice extends string>(value: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate.toLowerCase() === value.toLowerCase());
  if (choice !== undefined) return choice;
  const hint = choices.length > 5 ? `. Did you mean ${nearestName(value, choices)}?` : "";
  return refuse(`"${value}" is not one of ${choices.join(", ")}${hint}`);
}

export function parseSwitch(value: string): boolean {
  if (/^(?:yes|on|true|1)$/i.test(value)) return true;
  return /^(?:no|off|false|0)$/i.test(value) ? false : refuse(`"${value}" is neither yes nor no`);
}

export function lowerCased(values: readonly string[]): string[] {
  return values.filter((value) => value !== "").map((value) => value.toLowerCase());
}

/** A directive of one value, which `parse` reads. A later line replaces an earlier one. */
export function single<Key extends string, Value>(
  syntax: string,
  owner: Owner<NoInfer<Key>, NoInfer<Value>>,
  key: Key,
  parse: (value: string) => Value,
): ValueReader {
  return {
    syntax,
    count: [1, 1],
    apply([value], { draft }) {
      owner(draft)[key] = parse(value);
    },
  };
}

export function yesOrNo<Key extends string>(owner: Owner<NoInfer<Key>, boolean>, key: Key): ValueReader {
  return single("yes|no", owner, key, parseSwitch);
}

export function integer<Key extends string>(
  syntax: string,
  owner: Owner<NoInfer<Key>, number>,
  key: Key,
  least?: number,
  most?: number,
): ValueReader {
  return single(syntax, owner, key, (value) => parseInteger(value, least, most));
}

export function word<Key extends string>(syntax: string, owner: Owner<NoInfer<Key>, string>, key: Key): ValueReader {
  return single(syntax, owner, key, (value) => value);
}

export function freeText<Key extends string>(owner: Owner<NoInfer<Key>, string>, key: Key): ValueReader {
  return {
    syntax: "text",
    count: [1, MANY],
    apply(values, { draft }) {
      owner(draft)[key] = values.join(" ");
    },
  };
}

export function parseSuffixes(values: readonly string[], { warn }: Reading): string[] {
  const pattern = values.find((value) => /^\*./.test(value));
  if (pattern) warn(`"${pattern}" is taken as the end of a name, not as a pattern. Write ${pattern.slice(1)}`);
  return lowerCased(values);
}

/** Further lines add to the list. */
export function suffixList(listOf: (draft: Draft) => string[]): ValueReader {
  return {
    syntax: "suffix…",
    count: [1, MANY],
    apply: (values, reading) => listOf(reading.draft).push(...parseSuffixes(values, reading)),
  };
}

/** Names in any case. Further lines add to the list. */
export function nameList(syntax: string, listOf: (draft: Draft) => string[]): ValueReader {
  return { syntax, count: [1, MANY], apply: (values, { draft }) => listOf(draft).push(...lowerCased(values)) };
}

/** A directive that tunes Swish-e's own machinery. Its values are still checked. */
export function withoutEffect(
  syntax: string,
  count: ValueReader["count"],
  check?: (value: string) => void,
): ValueReader {
  return { syntax, count, apply: ([value]) => check?.(value) };
}

export const top = (draft: Draft): Draft => draft;
export const about = (draft: Draft): Draft["schema"]["about"] => draft.schema.about;
export const words = (draft: Draft): Draft["schema"]["words"] => draft.schema.words;
export const content = (draft: Draft): Draft["schema"]["content"] => draft.schema.content;
export const search = (draft: Draft): Draft["schema"]["search"] => draft.schema.search;
