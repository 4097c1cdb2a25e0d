// Ranking quality beside Swish-e and SQLite FTS5, on a test collection in Cranfield's form.
// npm run bench:ranking -- FOLDER
//
// Each engine gets titles and abstracts with English stemming and no stop words, and each query's distinct words
// joined by "or".
import { existsSync, statSync, writeFileSync } from "node:fs";
import { openIndex } from "../src/library/open-index.js";
import { DEPTH, htmlOf, qualityOf, readCollection } from "./collections.js";
import { writeStream } from "./corpus.js";
import { ourJob, swishEJob } from "./indexers.js";
import { fail, measure, printTable, requireProgram, scratchPath } from "./measure.js";
import { askPython, askSwishE } from "./peer-search.js";

const USAGE = "Name a folder with a test collection, such as Cranfield's cran.all.1400, cran.qry and cranqrel.";

const [folder, ...surplus] = process.argv.slice(2);
if (folder === undefined || surplus.length > 0 || !existsSync(folder) || !statSync(folder).isDirectory()) fail(USAGE);
requireProgram("swish-e");
requireProgram("python3");
const collection = readCollection(folder) ?? fail(USAGE);
const { documents } = collection;
const queries = collection.queries.map(({ text }) => [...new Set(text.toLowerCase().match(/[a-z0-9]+/g))]);
// Swish-e reads any word that starts with "near" as an operator.
const texts = queries.map((words) => words.map((word) => word.replace(/^(and|or|not|near.*)$/, '"$&"')).join(" or "));

const pages = documents.map((entry) => ({ path: entry.id, body: htmlOf(entry, "en"), type: "html" as const }));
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

console.log(`${documents.length} documents, ${queries.length} queries, binary relevance.\n`);
printTable(
  ["engine", `nDCG@${DEPTH}`, `P@${DEPTH}`, `MRR@${DEPTH}`],
  Object.entries(rankings).map(([engine, lists]) => [engine, ...qualityOf(lists, collection)]),
);
