import { SwishError } from "../model/errors.js";
import { buildAfterMerge } from "./build-record.js";
import { recipeAfterMerge } from "./recipe.js";
import type { NoiseLimits, Schema, WordSettings } from "./schema.js";

const WORD_DIRECTIVES: Readonly<Record<Exclude<keyof WordSettings, "noise" | "frequentWords">, string>> = {
  fuzzyMode: "FuzzyIndexingMode",
  minLength: "MinWordLimit",
  maxLength: "MaxWordLimit",
  wordCharacters: "WordCharacters",
  beginCharacters: "BeginCharacters",
  endCharacters: "EndCharacters",
  ignoreFirstCharacters: "IgnoreFirstChar",
  ignoreLastCharacters: "IgnoreLastChar",
  numberCharacters: "IgnoreNumberChars",
  bumpCharacters: "BumpPositionCounterCharacters",
  translate: "TranslateCharacters",
  stopWords: "IgnoreWords",
  buzzwords: "Buzzwords",
  useWords: "UseWords",
  asciiEntities: "AsciiEntities",
  language: "Language",
  foldAccents: "FoldAccents",
  compoundWords: "CompoundWords",
  joinLines: "JoinLines",
};

const NOISE_DIRECTIVES: Readonly<Record<keyof NoiseLimits, string>> = {
  allVowels: "IgnoreAllV",
  allConsonants: "IgnoreAllC",
  allDigits: "IgnoreAllN",
  vowelsInRow: "IgnoreRowV",
  consonantsInRow: "IgnoreRowC",
  digitsInRow: "IgnoreRowN",
  sameInRow: "IgnoreSame",
};

function refuse(difference: string): never {
  throw new SwishError("rules-differ", `${difference}. Build both with the same configuration.`);
}

/** A setting in words, such that equal settings read the same. The order within a list does not count. */
function describe(key: string, value: unknown): string {
  if (value === undefined || value === false || value === "") return "not set";
  if (value === true) return "yes";
  if (typeof value === "string" && key.endsWith("Characters")) return [...new Set(value)].sort().join("");
  return typeof value === "object" && value !== null ? Object.values(value).join(" ") : String(value);
}

function requireEqual<Group extends object>(
  directives: Partial<Record<keyof Group, string>>,
  a: Group,
  b: Group,
): void {
  for (const [key, directive] of Object.entries(directives)) {
    const [first, second] = [a, b].map((group): unknown => group[key as keyof Group]);
    if (Array.isArray(first) && Array.isArray(second)) {
      const [inFirst, inSecond] = [new Set(first), new Set(second)];
      const odd = [...first, ...second].find((word) => inFirst.has(word) !== inSecond.has(word));
      if (odd !== undefined) refuse(`The word rules differ in ${directive}: only one lists "${odd}"`);
    } else if (describe(key, first) !== describe(key, second)) {
      refuse(`The word rules differ in ${directive}: ${describe(key, first)} against ${describe(key, second)}`);
    }
  }
}

interface Named {
  readonly name: string;
  readonly aliases: readonly string[];
}

function uniteNamed<Definition extends Named>(
  aliasDirective: string,
  a: readonly Definition[],
  b: readonly Definition[],
): Definition[] {
  const united = new Map(a.map((definition) => [definition.name, definition]));
  for (const definition of b) {
    const known = united.get(definition.name);
    const aliases = [...new Set([...(known?.aliases ?? []), ...definition.aliases])];
    united.set(definition.name, { ...(known ?? definition), aliases });
  }
  const owners = new Map<string, string>();
  for (const { name, aliases } of united.values()) {
    for (const spelling of [name, ...aliases]) {
      const owner = owners.get(spelling) ?? name;
      if (owner !== name)
        refuse(`${aliasDirective} differs: "${spelling}" means "${owner}" in one, "${name}" in the other`);
      owners.set(spelling, name);
    }
  }
  return [...united.values()];
}

/**
 * The schema of an index that holds the documents of both: `a`, with the further fields, properties and aliases of `b`
 * after its own. Throws `rules-differ` if the two would index a word, or read a name, differently.
 */
export function uniteSchemas(a: Schema, b: Schema): Schema {
  // Each document records its own language, so the two need only agree on having languages.
  const language = a.words.language && b.words.language ? a.words.language : b.words.language;
  requireEqual(WORD_DIRECTIVES, a.words, { ...b.words, language });
  requireEqual(NOISE_DIRECTIVES, a.words.noise ?? {}, b.words.noise ?? {});
  for (const { name, type, list } of a.properties) {
    const other = b.properties.find((property) => property.name === name);
    if (other && other.type !== type) {
      refuse(`PropertyNames differs: "${name}" is a ${type} in one and a ${other.type} in the other`);
    }
    if (other && other.list !== list) refuse(`RecordField differs: "${name}" is a list in only one`);
  }
  return {
    ...a,
    recipe: recipeAfterMerge(a.recipe, b.recipe),
    build: buildAfterMerge(a, b),
    fields: uniteNamed("MetaNameAlias", a.fields, b.fields),
    properties: uniteNamed("PropertyNameAlias", a.properties, b.properties),
    content: {
      ...a.content,
      storeText: a.content.storeText || b.content.storeText,
      ocrLanguages: a.content.ocrLanguages ?? b.content.ocrLanguages,
      summaryLength: a.content.summaryLength ?? b.content.summaryLength,
    },
  };
}
