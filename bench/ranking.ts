// Ranking quality beside Swish-e and SQLite FTS5, on a test collection in Cranfield's form.
// npm run bench:ranking -- FOLDER
//
// The folder holds documents (*.all*), queries (*.qry) and judgements (*rel: query, document, grade). Queries are
// numbered by their order, and a grade below 0 means not relevant. Each engine gets titles and abstracts with English
// stemming and no stop words, and each query's distinct words joined by "or".
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { openIndex } from "../src/library/open-index.js";
import { filesUnder, writeStream } from "./corpus.js";
import { ourJob, swishEJob } from "./indexers.js";
import { fail, measure, printTable, requireProgram, scratchPath } from "./measure.js";
import { askPython, askSwishE } from "./peer-search.js";

const DEPTH = 10;
const USAGE = "Name a folder with a test collection, such as Cranfield's cran.all.1400, cran.qry and cranqrel.";

interface Entry {
  readonly id: string;
  readonly title: string;
  readonly text: string;
}

function readPart(folder: string, names: RegExp): string {
  const [file] = filesUnder(folder, names);
  return file === undefined ? fail(USAGE) : readFileSync(file, "latin1").replaceAll("\r", "");
}

/** `.I` starts an entry; `.T` and `.W` start its title and its text. */
function entriesOf(file: string): Entry[] {
  return file
    .split(/^\.I /m)
    .slice(1)
    .map((entry) => {
      const [id, ...sections] = entry.split(/^\.(?=[A-Z] *$)/m);
      const section = (letter: string): string =>
        sections.flatMap((each) => (each.startsWith(letter) ? each.slice(1).trim() : [])).join("\n");
      return { id: String(Number(id)), title: section("T"), text: section("W") };
    });
}

/** The relevant documents of each query, by its number. */
function judgementsOf(file: string): Map<number, Set<string>> {
  const relevant = new Map<number, Set<string>>();
  for (const line of file.trim().split("\n")) {
    const [query, document, grade] = line.trim().split(/\s+/).map(Number);
    if (!(grade < 0)) relevant.set(query, (relevant.get(query) ?? new Set<string>()).add(String(document)));
  }
  return relevant;
}

function htmlOf({ title, text }: Entry): string {
  const escaped = (plain: string): string => plain.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<html><head><title>${escaped(title)}</title></head><body>${escaped(text)}</body></html>`;
}

function gainOf(isRelevant: readonly boolean[]): number {
  return isRelevant.slice(0, DEPTH).reduce((sum, yes, place) => sum + (yes ? 1 / Math.log2(place + 2) : 0), 0);
}

/** nDCG, precision and the reciprocal rank of the first relevant hit: means over the judged queries. */
function qualityOf(rankings: readonly (readonly string[])[], judgements: Map<number, Set<string>>): number[] {
  const scores = [...judgements].map(([query, relevant]) => {
    const hits = rankings[query - 1].map((id) => relevant.has(id));
    const ideal = gainOf(Array.from(relevant, () => true));
    const first = hits.indexOf(true);
    return [gainOf(hits) / ideal, hits.filter(Boolean).length / DEPTH, first < 0 ? 0 : 1 / (first + 1)];
  });
  return scores[0].map((_, column) => scores.reduce((sum, row) => sum + row[column], 0) / scores.length);
}

const [folder, ...surplus] = process.argv.slice(2);
if (folder === undefined || surplus.length > 0 || !existsSync(folder) || !statSync(folder).isDirectory()) fail(USAGE);
requireProgram("swish-e");
requireProgram("python3");
const documents = entriesOf(readPart(folder, /\.all/i));
const queries = entriesOf(readPart(folder, /\.qry$/i)).map(({ text }) => [
  ...new Set(text.toLowerCase().match(/[a-z0-9]+/g)),
]);
const judgements = judgementsOf(readPart(folder, /rel$/i));
// Swish-e reads any word that starts with "near" as an operator.
const texts = queries.map((words) => words.map((word) => word.replace(/^(and|or|not|near.*)$/, '"$&"')).join(" or "));

const pages = documents.map((entry) => ({ path: entry.id, body: htmlOf(entry), type: "html" as const }));
const input = await writeStream(scratchPath("collection.prog"), pages);
const config = scratchPath("swish.conf");
// Swish-e ranks best when it counts the words of each document. The second line does not change our ranks.
writeFileSync(config, "FuzzyIndexingMode Stemming_en2\nIgnoreTotalWordCountWhenRanking no\n");
const [ours, swishE] = [ourJob(input, ["-c", config]), swishEJob(input, ["-c", config])];
await measure(ours);
await measure(swishE);

const index = await openIndex(ours.index);
const results = await Promise.all(texts.map((text) => index.search(text, { limit: DEPTH })));
await index.close();
const swishERankings = (scheme: string): (readonly string[])[] =>
  texts.map((text) => askSwishE(swishE.index, text, ["-m", `${DEPTH}`, "-R", scheme]).paths);
const rankings = {
  "swish-stream": results.map(({ hits }) => hits.map((hit) => hit.path)),
  "SQLite FTS5": askPython<string[][]>("sqlite-fts5-ranking.py", [], { documents, queries, depth: DEPTH }),
  "Swish-e": swishERankings("0"),
  "Swish-e -R 1": swishERankings("1"),
};

console.log(`${documents.length} documents, ${judgements.size} queries, binary relevance.\n`);
printTable(
  ["engine", `nDCG@${DEPTH}`, `P@${DEPTH}`, `MRR@${DEPTH}`],
  Object.entries(rankings).map(([engine, lists]) => [engine, ...qualityOf(lists, judgements)]),
);
