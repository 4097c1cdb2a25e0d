// Do we find what Swish-e finds? Both index the corpus, and answer the same generated queries.
// npm run bench:agreement -- [as-is|aside] [FOLDER]
import { readFileSync } from "node:fs";
import type { Document } from "../src/library/document.js";
import { openIndex } from "../src/library/open-index.js";
import { corpusFiles, corpusStream, fileDocument, writeStream } from "./corpus.js";
import { ourJob, readOptions, swishEJob } from "./indexers.js";
import { measure, printTable, requireProgram, scratchPath } from "./measure.js";
import { askSwishE } from "./peer-search.js";
import { paragraphsOf } from "./streams.js";

const QUERIES_OF_EACH_KIND = 80;
const SAMPLED_PAGES = 300;
const TARGET_PERCENT = 99.5;
const SHOWN_DISAGREEMENTS = 10;

const SET_ASIDE =
  "Set aside, by changing the pages that both programs get: <script> and <style> are cut out, HTML5 tags become " +
  "<div> or <span>, and characters beyond ASCII become spaces.";

const HTML5_BLOCKS =
  /(<\/?)(?:article|aside|details|figcaption|figure|footer|header|main|nav|section|summary)(?=[\s/>])/gi;
const HTML5_INLINES = /(<\/?)(?:bdi|data|mark|time|wbr)(?=[\s/>])/gi;

/** A page without what the two programs treat differently on purpose. See docs/migrating.md. */
function withoutIntendedDifferences(page: string): string {
  return page
    .replace(/<(script|style)\b.*?<\/\1>/gis, "")
    .replace(HTML5_BLOCKS, "$1div")
    .replace(HTML5_INLINES, "$1span")
    .replace(/&#(x?)([0-9a-f]+);/gi, (entity, hex, digits) =>
      Number.parseInt(digits, hex ? 16 : 10) > 127 ? " " : entity,
    )
    .replace(/&(?!(?:amp|lt|gt|quot|apos);)[a-z]\w+;/gi, " ")
    .replace(/\P{ASCII}/gu, " ");
}

/** A seeded generator (Park and Miller's), so that every run asks the same queries. */
function createPicker(): <Item>(items: readonly Item[]) => Item {
  let state = 20_240_101;
  return (items) => {
    state = (state * 48_271) % 0x7fffffff;
    return items[state % items.length];
  };
}

/** Queries of ASCII words from the pages' text: as often as they occur there, or from the whole vocabulary alike. */
function generateQueries(files: readonly string[]): Map<string, string[]> {
  const pick = createPicker();
  const paragraphs = Array.from({ length: SAMPLED_PAGES }, () => paragraphsOf(readFileSync(pick(files), "utf8")))
    .flat()
    .map((text) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []);
  const isPlain = (word: string): boolean => /^[a-z0-9]{1,40}$/.test(word) && !/^(and|or|not|near\d*)$/.test(word);
  const occurrences = paragraphs.flat().filter(isPlain);
  const vocabulary = [...new Set(occurrences)];
  const longWords = vocabulary.filter((word) => word.length > 4);
  const runs = (length: number): string[] =>
    paragraphs.flatMap((words) =>
      words.flatMap((_, start) => {
        const run = words.slice(start, start + length);
        return run.length === length && run.every(isPlain) ? [run.join(" ")] : [];
      }),
    );
  const phrases = [runs(2), runs(3), runs(5)].filter((list) => list.length > 0);
  const word = (): string => pick(pick([occurrences, vocabulary]));
  const operator = (): string => pick(["and", "or", "not"]);
  const makers: Record<string, () => string> = {
    word,
    "and, or, not": () => `${pick(occurrences)} ${operator()} ${word()}`,
    parentheses: () => `${pick(occurrences)} ${operator()} (${word()} ${pick(["and", "or"])} ${word()})`,
    phrase: () => `"${pick(pick(phrases))}"`,
    prefix: () => `${pick(longWords).slice(0, pick([3, 4, 5]))}*`,
  };
  return new Map(
    Object.entries(makers).map(([kind, make]) => [kind, Array.from({ length: QUERIES_OF_EACH_KIND }, make)]),
  );
}

/** Prints the agreement on one stream, and returns it in percent: hits that both give, of hits that either gives. */
async function compareOn(input: string, queries: Map<string, string[]>): Promise<number> {
  const [ours, theirs] = [ourJob(input), swishEJob(input)];
  await measure(ours);
  await measure(theirs);
  const index = await openIndex(ours.index);
  const outcomes = [];
  for (const [kind, texts] of queries) {
    for (const query of texts) {
      const { hits } = await index.search(query, { limit: Number.POSITIVE_INFINITY, properties: [] });
      const ourPaths = new Set(hits.map((hit) => hit.path));
      const theirPaths = new Set(askSwishE(theirs.index, query).paths);
      const onlyOurs = [...ourPaths].filter((path) => !theirPaths.has(path));
      const onlyTheirs = [...theirPaths].filter((path) => !ourPaths.has(path));
      const differing = onlyOurs.length + onlyTheirs.length;
      outcomes.push({ kind, query, shared: ourPaths.size - onlyOurs.length, onlyOurs, onlyTheirs, differing });
    }
  }
  await index.close();

  const rows = [];
  let percent = 0;
  for (const kind of [...queries.keys(), "all"]) {
    const chosen = outcomes.filter((outcome) => kind === "all" || outcome.kind === kind);
    const shared = chosen.reduce((sum, outcome) => sum + outcome.shared, 0);
    const differing = chosen.reduce((sum, outcome) => sum + outcome.differing, 0);
    const identical = chosen.filter((outcome) => outcome.differing === 0).length;
    percent = (100 * shared) / (shared + differing);
    rows.push([kind, chosen.length, identical, shared, differing, `${percent.toFixed(3)}%`]);
  }
  printTable(["kind", "queries", "identical", "hits in both", "hits in one", "agreement"], rows);
  console.log();
  const worst = outcomes.filter(({ differing }) => differing > 0).sort((a, b) => b.differing - a.differing);
  for (const { query, onlyOurs, onlyTheirs } of worst.slice(0, SHOWN_DISAGREEMENTS)) {
    const example = onlyOurs[0] ?? onlyTheirs[0];
    console.log(
      `- \`${query}\`: ${onlyOurs.length} only ours, ${onlyTheirs.length} only Swish-e's, such as ${example}`,
    );
  }
  return percent;
}

const options = readOptions(["as-is", "aside"], ["as-is", "aside"], 1);
requireProgram("swish-e");
const files = corpusFiles(options.folder);
const queries = generateQueries(files);
if (options.names.includes("as-is")) {
  console.log("The pages as they are, intended differences included.\n");
  await compareOn(await corpusStream(options.folder), queries);
}
if (options.names.includes("aside")) {
  console.log(`\n${SET_ASIDE}\n`);
  const pages = function* (): Generator<Document> {
    for (const file of files) {
      const page = fileDocument(file);
      yield { ...page, body: withoutIntendedDifferences(page.body.toString()) };
    }
  };
  const input = await writeStream(scratchPath("aside.prog"), pages());
  if (!((await compareOn(input, queries)) >= TARGET_PERCENT)) {
    console.log(`\nThat is below the target of ${TARGET_PERCENT}%.`);
    process.exitCode = 1;
  }
}
