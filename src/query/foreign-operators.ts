import type { Item } from "./syntax-tree.js";

/**
 * Warnings about `!`, `|` and `&`, which the Swish syntax drops as punctuation: `foo & !bar` finds `foo bar`.
 * A mark gets none if dropping it changes nothing, or if the index takes it as part of a word.
 */
export function foreignOperatorWarnings(
  items: readonly Item[],
  defaultOperator: "and" | "or",
  wordCharacters = "",
): string[] {
  const marks = new Set(marksIn(items));
  return Object.entries({ "!": "not", "|": "or", "&": "and" })
    .filter(([mark, meaning]) => marks.has(mark) && meaning !== defaultOperator && !wordCharacters.includes(mark))
    .map(
      ([mark, meaning]) =>
        `'${mark}' is no operator in the Swish syntax, and is ignored. Write '${meaning}', or choose the syntax 'advanced'.`,
    );
}

function marksIn(items: readonly Item[]): string[] {
  return items.flatMap((item, place) => {
    if (item.kind === "group") return marksIn(item.items);
    if (item.kind !== "word" || item.literals.size > 0) return [];
    // An exclamation mark at the end of a word, or of the query, is only that.
    const negates = /(?:^|[&|])![^!]/.test(item.text) || (/(?:^|[&|])!$/.test(item.text) && place + 1 < items.length);
    return [...(negates ? ["!"] : []), ...(item.text.match(/\||^&|&(?=!|$)/g) ?? [])];
  });
}
