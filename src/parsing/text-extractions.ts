// ExtractText: what a pattern finds in a document's source, such as the tags in the comments of code.
import type { DeclaredNames } from "./declared-names.js";
import type { Parsing } from "./parsing.js";

/** Returns the text of each match with its field. A property of the field's name gets that text too. */
export function extractFromText({ body, collector }: Parsing, names: DeclaredNames): [field: string, text: string][] {
  const { textExtractions } = names.schema.content;
  if (textExtractions === undefined) return [];
  const source = body.toString();
  return textExtractions.flatMap(({ field, pattern }) => {
    const matches = source.matchAll(new RegExp(pattern.source, `${pattern.flags}g`));
    const texts = Array.from(matches, ([whole, ...groups]) =>
      (groups.find((group) => group !== undefined) ?? whole).trim(),
    );
    const property = names.property(field);
    if (property) for (const text of new Set(texts)) collector.properties.add(property, text);
    return texts.filter((text) => text !== "").map((text): [string, string] => [field, text]);
  });
}
