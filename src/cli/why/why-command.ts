// `why PATH [WORD...]`: why a document is not in an index, or why a search does not find it.

import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, relative, resolve } from "node:path";
import { defaultSettings } from "../../config/defaults.js";
import { applyReplacements } from "../../config/patterns.js";
import type { Schema } from "../../config/schema.js";
import type { Settings } from "../../config/settings.js";
import { lackingFiltersWarning } from "../../indexing/run-schema.js";
import { type Index, openIndex } from "../../library/open-index.js";
import { openReader } from "../../locations/open-reader.js";
import { MEMBER_SEPARATOR } from "../../model/members.js";
import { PATH } from "../../model/names.js";
import { counted, grouped } from "../../model/quantities.js";
import { QueryAnalyser } from "../../search/query-analyser.js";
import { QueryError } from "../../search/query-error.js";
import type { IndexedDocument } from "../../search/search-result.js";
import { type Arguments, usageError } from "../arguments/arguments.js";
import { indexLocations } from "../arguments/common-flags.js";
import { configuredSettings } from "../arguments/configured-settings.js";
import type { Console } from "../console.js";
import { oneLine } from "../formats/text.js";
import { type Grammar, readSubcommandLine } from "../setup/subcommand-line.js";
import { refuseIfReadOnly } from "../writing.js";
import { type Evidence, explainWord, type Subject } from "./explain-words.js";
import { type Trial, withTrial } from "./trial-run.js";

const GRAMMAR: Grammar = {
  name: "why",
  usage: "PATH [WORD...] [OPTION...]",
  flags: {
    "-f": "The index (default: index.swish-e)",
    "-c": "The configuration that built it, for its filters and its rules for choosing files",
    "-i": "An input that it was built from (default: that of -c, or of its last build)",
    "-E": "",
    "--json": "Print the answer as JSON",
  },
  switches: {},
};

const MOST_SIMILAR_PATHS = 5;
const MOST_RAW_BYTES = 64 * 1024 * 1024;

interface Question {
  readonly index: Index;
  readonly analyser: QueryAnalyser;
  /** As the user gave it. */
  readonly path: string;
  readonly query: string;
  /** Set if the path is a file. */
  readonly trial?: Trial;
}

interface Answer {
  /** As the index stores it, if it does. */
  readonly storedPath?: string;
  readonly found: boolean;
  readonly findings: readonly string[];
}

async function pathsIn(index: Index, contains?: Record<string, string>): Promise<string[]> {
  const { hits } = await index.search("", { browse: true, contains, limit: MOST_SIMILAR_PATHS, properties: [] });
  return hits.map(({ path }) => path);
}

/** A file or a URL can be spelt in several ways, and ReplaceRules may have changed it. */
async function findDocument(
  { index, analyser, path }: Question,
  trialPath?: string,
): Promise<IndexedDocument | undefined> {
  const spellings = URL.canParse(path)
    ? [path, new URL(path).href]
    : [path, relative(".", path), `./${path}`, resolve(path)];
  const replaced = spellings.map((spelling) => applyReplacements(analyser.schema.content.replaceRules, spelling).text);
  for (const candidate of new Set([path, trialPath ?? path, ...replaced])) {
    const document = await index.document(candidate);
    if (document) return document;
  }
  return undefined;
}

function crawlAdvice(url: string): string {
  const query = url.includes("?") ? " The spider follows links that have a query only with --follow-queries." : "";
  return (
    "A crawl reaches a page only by a link or a sitemap, and only where robots.txt allows. " +
    `The spider's --verbose lists what it skips, and the indexer's --json names what failed or was removed.${query}`
  );
}

async function explainAbsence({ index, path, trial }: Question, trialPath?: string): Promise<string[]> {
  const findings = [`'${path}' is not in the index.`, ...(trial?.findings ?? [])];
  const name = /[^/]*\/*$/.exec(path)?.[0];
  const similar = name ? await pathsIn(index, { [PATH]: name }) : [];
  if (similar.length > 0) findings.push(`The index has these paths like it: ${similar.join(", ")}`);
  if (trialPath !== undefined) findings.push(`A run would index it now, as '${trialPath}'. Update the index.`);
  else if (/^(https?|ftp):/i.test(path)) findings.push(crawlAdvice(path));
  else if (!trial)
    findings.push(
      "There is no such file here either. If a producer sends it, a run with --json names what failed or was skipped.",
    );
  return findings;
}

/** Where the document stands among the matches, or why the query has none. */
async function placeAmongHits(
  { index, path }: Subject,
  query: string,
): Promise<string | { readonly problem?: string }> {
  try {
    const { hits, total } = await index.search(query, { limit: Infinity, properties: [] });
    const place = hits.findIndex((hit) => hit.path === path) + 1;
    return place > 0
      ? `A search for '${query}' finds it, as number ${grouped(place)} of ${counted(total, "result")}.`
      : {};
  } catch (error) {
    if (error instanceof QueryError) return { problem: error.message };
    throw error;
  }
}

function evidenceOf({ path, trial }: Question, trialPath?: string): Evidence {
  if (!trial || trialPath === undefined) return {};
  const raw = statSync(path).size <= MOST_RAW_BYTES ? readFileSync(path, "utf8") : undefined;
  return { fresh: { index: trial.index, path: trialPath }, raw };
}

async function answer(question: Question): Promise<Answer> {
  const { index, analyser, query, trial } = question;
  const [trialPath] = trial ? await pathsIn(trial.index) : [];
  const document = await findDocument(question, trialPath);
  if (trialPath?.includes(basename(question.path) + MEMBER_SEPARATOR)) {
    const state = document ? "is in the index: ask about one of those" : "is not in the index: update it";
    const finding = `'${question.path}' is a container, whose members are documents of their own. '${trialPath}' ${state}.`;
    return { found: document !== undefined, findings: [finding, ...(trial?.findings ?? [])] };
  }
  if (!document) return { found: false, findings: await explainAbsence(question, trialPath) };

  const { path, size, modified } = document;
  const date = modified ? `, dated ${modified.toISOString().replace(".000", "")}` : "";
  const findings = [`'${path}' is in the index: ${counted(size, "byte")}${date}.`, ...(trial?.findings ?? [])];
  if (query === "") return { storedPath: path, found: true, findings };
  const subject = { index, path };
  const place = await placeAmongHits(subject, query);
  if (typeof place === "string") return { storedPath: path, found: true, findings: [...findings, place] };

  findings.push(`A search for '${query}' does not find it.${place.problem ? ` ${place.problem}.` : ""}`);
  const evidence = evidenceOf(question, trialPath);
  const operators = Object.values(analyser.schema.search.operators);
  // Only plain words are explained, not wildcards, fuzzy words or fields.
  const words = query
    .split(/[\s"()]+/)
    .filter((word) => /^[^*?~=]+$/.test(word) && !operators.includes(word.toLowerCase()));
  const reasons: string[] = [];
  for (const word of new Set(words)) {
    const reason = await explainWord(subject, word, analyser, evidence);
    if (reason) reasons.push(reason);
  }
  if (reasons.length === 0 && words.length > 0)
    reasons.push("It has each plain word, so a phrase, a field or an operator rules it out.");
  return { storedPath: path, found: false, findings: [...findings, ...reasons] };
}

/** The inputs that an index records are only listed, to see whether they lead to the file. */
function inputsOf(args: Arguments, settings: Settings, { recipe }: Schema): readonly string[] {
  if (args.has("-i")) return args.all("-i");
  const flags = new Map(typeof recipe === "object" ? recipe.flags : []);
  if (recipe === "pipe" || flags.has("--files-from") || (flags.get("-S")?.[0] ?? "fs").toLowerCase() !== "fs")
    return [];
  const isHere = typeof recipe === "object" && recipe.folder === process.cwd() && !recipe.amended;
  return (isHere && flags.get("-i")) || settings.inputs;
}

/** A configuration that an index names is never read unasked, since it can run programs. */
function configurationAdvice(args: Arguments, settings: Settings, schema: Schema): string[] {
  const lack = lackingFiltersWarning(settings.filters, schema);
  const recorded = typeof schema.recipe === "object" && new Map(schema.recipe.flags).get("-c");
  if (recorded && !args.has("-c")) {
    return [
      `The index was built with -c ${recorded.join(" ")}. Give that here too, so that its filters and its rules for files count.`,
    ];
  }
  return lack ? [lack] : [];
}

export async function whyCommand(commandLine: string[], console: Console): Promise<void> {
  const line = readSubcommandLine(GRAMMAR, commandLine, console);
  if (line === undefined) return;
  refuseIfReadOnly();
  const { args } = line;
  const [path, ...words] = line.operands;
  const configured = await configuredSettings(args, console);
  const [location, ...others] = indexLocations(args, configured);
  if (!path || others.length > 0)
    throw usageError("why takes one path and one index: why site/a.html moon -f site.index");

  const reader = await openReader(location);
  const { schema } = reader;
  const analyser = new QueryAnalyser(schema);
  const query = words.join(" ");
  await analyser.prepare(reader, query).finally(() => reader.close());
  const index = await openIndex(location);
  try {
    const question = { index, analyser, path, query };
    const base = configured ?? defaultSettings;
    const settings = { ...base, indexFile: location, inputs: inputsOf(args, base, schema) };
    const isFile = existsSync(path) && !statSync(path).isDirectory();
    const result = await (isFile
      ? withTrial(path, settings, schema, (trial) => answer({ ...question, trial }))
      : answer(question));
    const findings = [
      ...result.findings,
      ...(isFile && !result.found ? configurationAdvice(args, settings, schema) : []),
    ];
    if (console.json) console.printJson({ ...result, findings });
    else for (const finding of findings) console.report(oneLine(finding));
  } finally {
    await index.close();
  }
}
