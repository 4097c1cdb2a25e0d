// RankByName: the names that a page gives itself and its parts, as terms. Searching uses these rules, and
// indexing their twin in kernel/assembly/page-names.ts.

/** A hidden field. Each of its terms is a name's key, a space, and the weight of that name in the page. */
export const NAMES = "swishnames";

/** A name also matches with this many words cut from its ends, as `mod_alias` matches `Apache Module mod_alias`. */
const MOST_WORDS_MISSING = 2;
/** Anything longer is a sentence. */
export const LONGEST_NAME = 100;

const NOT_ASCII = /[^ -~]/;

/** The words of a name, in lower case, without accents, and with no sign but `+`, `#` and inner dots. */
export function wordsOfName(name: string): string[] {
  const plain = NOT_ASCII.test(name)
    ? name
        .normalize("NFKD")
        .toLowerCase()
        .replace(/[^\p{L}\p{N}\s/.:+#]+/gu, "")
    : name.toLowerCase().replace(/[^a-z\d /.:+#]+/g, "");
  return plain.match(/[^\s/.:+#](?:[^\s/]*[^\s/.:])?/g) ?? [];
}

/** `TideTable`, `tide_table` and `tide table` have one key. */
function keyOf(word: string): string {
  return word.includes(".") || word.includes(":") ? word.replace(/[.:]/g, "") : word;
}

/** Calls `visit` with the key of the whole name, and of each run of its words that lacks at most two of them. */
export function forEachKey(words: readonly string[], visit: (key: string, start: number, end: number) => void): void {
  const shortest = Math.max(words.length - MOST_WORDS_MISSING, 1);
  for (let start = 0; start + shortest <= words.length; start++) {
    let key = "";
    for (let end = start; end < words.length; end++) {
      key += keyOf(words[end]);
      if (end - start + 1 >= shortest) visit(key, start, end + 1);
    }
  }
}
