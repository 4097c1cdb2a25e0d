// How well questions are answered under the preset, beside Lucene.
// npm run bench:questions -- FOLDER --lucene JARS [--java PROGRAM]
//
// FOLDER holds test collections, one in each subfolder. JARS holds lucene-core and lucene-analysis-common, version 10.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import minimist from "minimist";
import { buildIndex } from "../src/library/build-index.js";
import { openIndex } from "../src/library/open-index.js";
import { packageFile } from "../src/model/package-file.js";
import { type Collection, DEPTH, htmlOf, qualityOf, readCollection } from "./collections.js";
import { fail, isInstalled, printTable, scratchPath } from "./measure.js";

const USAGE = "Arguments: FOLDER of test collections --lucene FOLDER of Lucene's jars [--java PROGRAM]";

async function ourRankings({ name, language, documents, queries }: Collection): Promise<string[][]> {
  const location = scratchPath(`${name}.index`);
  const pages = documents.map((entry) => ({ path: entry.id, body: htmlOf(entry, language), type: "html" as const }));
  await buildIndex(location, pages, { preset: "site" });
  const index = await openIndex(location);
  const rankings: string[][] = [];
  for (const { text } of queries)
    rankings.push((await index.search(text, { limit: DEPTH })).hits.map((hit) => hit.path));
  await index.close();
  return rankings;
}

/** The rankings of all the collections' queries, in order. */
function luceneRankings(collections: readonly Collection[], java: string, jars: readonly string[]): string[][] {
  const line = (...values: string[]): string => `${values.map((value) => value.replace(/\s+/g, " ")).join("\t")}\n`;
  const input = collections.flatMap(({ language, documents, queries }) => [
    line("C", language),
    ...documents.map(({ id, title, text }) => line("D", id, `${title} ${text}`)),
    ...queries.map(({ text }) => line("Q", text)),
  ]);
  const args = ["-cp", jars.join(delimiter), packageFile("bench/LuceneQuestions.java"), String(DEPTH)];
  const output = execFileSync(java, args, {
    input: input.join(""),
    encoding: "utf8",
    maxBuffer: 1 << 28,
    stdio: "pipe",
  });
  return output.split("\n").map((ids) => ids.split("\t"));
}

function rowOf(name: string, sizes: readonly (string | number)[], ours: number, lucene: number): (string | number)[] {
  const gain = 100 * (ours / lucene - 1);
  return [name, ...sizes, ours, lucene, `${gain < 0 ? "" : "+"}${gain.toFixed(1)}%`];
}

const {
  _: folders,
  lucene,
  java = "java",
  ...unknown
} = minimist(process.argv.slice(2), { string: ["_", "lucene", "java"] });
if (folders.length !== 1 || Object.keys(unknown).length > 0 || ![folders[0], lucene ?? ""].every(existsSync))
  fail(USAGE);
const jars = readdirSync(lucene).filter((name) => /^lucene-(?:core|analysis-common)-.*\.jar$/.test(name));
if (jars.length !== 2) fail(`${lucene} must hold one lucene-core jar and one lucene-analysis-common jar.`);
if (!isInstalled(java)) fail("This benchmark needs a JDK, version 21 or later. Name its java with --java.");
const collections = readdirSync(folders[0], { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .flatMap(({ name }) => readCollection(join(folders[0], name)) ?? []);
if (collections.length === 0) fail(USAGE);

const theirs = luceneRankings(
  collections,
  java,
  jars.map((name) => join(lucene, name)),
);
const results = [];
for (const collection of collections) {
  const [ours] = qualityOf(await ourRankings(collection), collection);
  results.push({ collection, ours, peer: qualityOf(theirs.splice(0, collection.queries.length), collection)[0] });
}
const rows = results.map(({ collection: { name, documents, queries }, ours, peer }) =>
  rowOf(name, [documents.length, queries.length], ours, peer),
);
const english = results.filter(({ collection }) => collection.language === "en");
if (english.length > 1) {
  const mean = (key: "ours" | "peer"): number => english.reduce((sum, result) => sum + result[key], 0) / english.length;
  rows.push(rowOf("English, mean", ["", ""], mean("ours"), mean("peer")));
}
console.log(`nDCG@${DEPTH}, binary relevance; ${jars.find((name) => name.includes("core"))}.\n`);
printTable(["collection", "documents", "queries", "swish-stream", "Lucene", "difference"], rows);
