// Why a document that is in an index does not match a word.
import type { Index } from "../../library/open-index.js";
import { DEFAULT_FIELD, PATH, TITLE } from "../../model/names.js";
import type { QueryAnalyser } from "../../search/query-analyser.js";
import { QueryError } from "../../search/query-error.js";
import type { SearchOptions } from "../../search/search-options.js";

/** A document in an index. */
export interface Subject {
  readonly index: Index;
  readonly path: string;
}

/** What else is known of it, where it is a file that can be read. */
export interface Evidence {
  /** The file as a run would index it now. */
  readonly fresh?: Subject;
  /** Its bytes as text, markup and all. */
  readonly raw?: string;
}

const DROP_REASONS = {
  "stop-word": "it is a stop word (IgnoreWords or IgnoreLimit)",
  unlisted: "it is not among UseWords",
  shape: "its length or its characters break a word rule, such as MinWordLimit or MaxWordLimit",
};
const UNREAD_PARTS = "a longer word, markup, a script, a comment or a part that the configuration leaves out";
const MOST_SIMILAR_WORDS = 3;
const MOST_CANDIDATES = 200;
/** Words that share all but this many of their last letters with another may be forms of it. */
const ENDING_LENGTH = 3;

/** False too for a query that cannot be asked, such as a stop word alone. */
async function matches({ index, path }: Subject, query: string, options?: SearchOptions): Promise<boolean> {
  try {
    // A path comes before all others that begin with it.
    const first = { pathPrefix: path, sort: [{ property: PATH }], limit: 1, properties: [] };
    return (await index.search(query, { ...first, ...options })).hits[0]?.path === path;
  } catch (error) {
    if (error instanceof QueryError) return false;
    throw error;
  }
}

async function similarWords(subject: Subject, word: string): Promise<string[]> {
  const start = [...word].slice(0, Math.max(ENDING_LENGTH, [...word].length - ENDING_LENGTH)).join("");
  const found: string[] = [];
  for (const { word: other } of await subject.index.complete(start, { limit: MOST_CANDIDATES })) {
    if (found.length < MOST_SIMILAR_WORDS && (await matches(subject, `"${other}"`, { syntax: "swish" })))
      found.push(other);
  }
  return found;
}

/** A sentence, or undefined if the word does match. */
export async function explainWord(
  subject: Subject,
  word: string,
  analyser: QueryAnalyser,
  { fresh, raw }: Evidence,
): Promise<string | undefined> {
  const { schema } = analyser;
  const query = `"${word}"`;
  const has = (where: Subject, defaultField = DEFAULT_FIELD): Promise<boolean> =>
    matches(where, query, { syntax: "swish", defaultField });
  if (await has(subject)) return undefined;
  const { terms, dropped } = analyser.rules.splitQuery(word);
  if (terms.length === 0) {
    return `'${word}' is in no document of this index: ${DROP_REASONS[dropped[0]?.reason ?? "shape"]}.`;
  }
  for (const field of new Set([...schema.fields.map(({ name }) => name), TITLE, PATH])) {
    if (await has(subject, field)) return `'${word}' is only in its field ${field}. Search for ${field}=${word}.`;
  }
  if (fresh && (await has(fresh)))
    return `'${word}' is in the file now, but not in the version that was indexed. Update the index.`;
  const similar = await similarWords(subject, terms[0].folded);
  if (similar.length > 0) {
    const cure =
      schema.words.fuzzyMode === "None" ? " With FuzzyIndexingMode, one form of a word finds the others." : "";
    return `'${word}' is not among its words, but it has: ${similar.join(", ")}.${cure}`;
  }
  if (!raw?.toLowerCase().includes(word.toLowerCase())) return `'${word}' is not among its words.`;
  return `'${word}' is in the file, but in no text that is indexed. It may be in ${UNREAD_PARTS}.`;
}
