// Test collections: documents, queries, and which documents answer each. Relevance is binary.
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { filesUnder } from "./corpus.js";

export const DEPTH = 10;

export interface Entry {
  readonly id: string;
  readonly title: string;
  readonly text: string;
}

export interface Collection {
  readonly name: string;
  /** From the end of the folder's name, as in `xquad-de`. Without one, English. */
  readonly language: string;
  readonly documents: readonly Entry[];
  /** Only those that were judged. */
  readonly queries: readonly { readonly text: string; readonly relevant: ReadonlySet<string> }[];
}

/** `.I` starts an entry; `.T` and `.W` start its title and its text. */
function cranfieldEntries(file: string): Entry[] {
  return readFileSync(file, "latin1")
    .replaceAll("\r", "")
    .split(/^\.I /m)
    .slice(1)
    .map((entry) => {
      const [id, ...sections] = entry.split(/^\.(?=[A-Z] *$)/m);
      const section = (letter: string): string =>
        sections.flatMap((each) => (each.startsWith(letter) ? each.slice(1).trim() : [])).join("\n");
      return { id: String(Number(id)), title: section("T"), text: section("W") };
    });
}

function linesOf(file: string): string[] {
  return readFileSync(file, "utf8").trim().split(/\r?\n/);
}

function beirEntries(file: string): Entry[] {
  return linesOf(file).map((line) => {
    const { _id: id, title = "", text } = JSON.parse(line);
    return { id: String(id), title, text };
  });
}

/** Each line is a query, a document and a grade. */
function judged(queries: readonly Entry[], lines: readonly string[], lowestGrade: number): Collection["queries"] {
  const relevant = new Map<string, Set<string>>();
  for (const line of lines) {
    const [query, document, grade = "0"] = line.trim().split(/\s+/);
    if (Number(grade) >= lowestGrade) relevant.set(query, (relevant.get(query) ?? new Set<string>()).add(document));
  }
  return queries.flatMap(({ id, text }) => {
    const documents = relevant.get(id);
    return documents ? { text, relevant: documents } : [];
  });
}

/**
 * Reads a folder in BEIR's form (corpus.jsonl, queries.jsonl, qrels.tsv) or in Cranfield's (*.all*, *.qry, *rel).
 * Cranfield's queries are numbered by their order, and a grade below 0 means not relevant.
 */
export function readCollection(folder: string): Collection | undefined {
  const name = basename(folder);
  const language = /-([a-z]{2})$/.exec(name)?.[1] ?? "en";
  if (existsSync(join(folder, "corpus.jsonl"))) {
    const queries = judged(beirEntries(join(folder, "queries.jsonl")), linesOf(join(folder, "qrels.tsv")), 1);
    return { name, language, documents: beirEntries(join(folder, "corpus.jsonl")), queries };
  }
  const [documents, questions, judgements] = [/\.all/i, /\.qry$/i, /rel$/i].map(
    (names) => filesUnder(folder, names)[0],
  );
  if (!documents || !questions || !judgements) return undefined;
  const numbered = cranfieldEntries(questions).map((entry, place) => ({ ...entry, id: String(place + 1) }));
  return { name, language, documents: cranfieldEntries(documents), queries: judged(numbered, linesOf(judgements), 0) };
}

export function htmlOf({ title, text }: Entry, language: string): string {
  const escaped = (plain: string): string => plain.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<html lang=${language}><head><title>${escaped(title)}</title></head><body>${escaped(text)}</body></html>`;
}

function gainOf(isRelevant: readonly boolean[]): number {
  return isRelevant.slice(0, DEPTH).reduce((sum, yes, place) => sum + (yes ? 1 / Math.log2(place + 2) : 0), 0);
}

/** nDCG, precision and the reciprocal rank of the first relevant hit: means over the queries. */
export function qualityOf(rankings: readonly (readonly string[])[], { queries }: Collection): number[] {
  const scores = queries.map(({ relevant }, place) => {
    const hits = rankings[place].map((id) => relevant.has(id));
    const ideal = gainOf(Array.from(relevant, () => true));
    const first = hits.indexOf(true);
    return [gainOf(hits) / ideal, hits.filter(Boolean).length / DEPTH, first < 0 ? 0 : 1 / (first + 1)];
  });
  return scores[0].map((_, column) => scores.reduce((sum, row) => sum + row[column], 0) / scores.length);
}
