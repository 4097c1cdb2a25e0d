#!/bin/sh
//usr/bin/env true; exec sh "$(dirname "$(realpath "$0")")/../scripts/run-built.sh" "$0" "$@"
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import picomatch from "picomatch";
import { decodeName } from "../src/model/decode-name.js";
import { EXPORT_MANIFEST } from "../src/model/names.js";
import { emptyInput } from "../src/protocol/source-failure.js";
import { type Options, usageError } from "./lib/options.js";
import { type Produced, runProducer } from "./lib/producer.js";

const help = `Usage: swish-dirtree [OPTION...] FOLDER-OR-FILE...

Prints the files under each folder for an indexer. Hidden names and symbolic links are left out.
  swish-dirtree --include '*.html' /var/www | swish-stream -S prog -i stdin

  --include GLOB      only the files that match (repeatable)
  --exclude GLOB      no file or folder that matches (repeatable)
  --newer-than WHEN   only files changed since a date (2024-05-01) or since a file was

A glob with no slash matches a name at any depth; one with a slash, the path below the folder.
`;

const MAX_FILE_BYTES = 256 * 1024 * 1024;

type Matcher = (relativePath: string) => boolean;

function matcherOf(globs: readonly string[]): Matcher {
  const anchored = globs
    .map((glob) => glob.replace(/\/$/, ""))
    .map((glob) => (glob.includes("/") ? glob : `**/${glob}`));
  return picomatch(anchored, { dot: true });
}

function timeOf(when: string): number {
  if (existsSync(when)) return statSync(when).mtimeMs;
  const time = /^\d{4}-\d\d-\d\d/.test(when) ? Date.parse(when) : Number.NaN;
  if (Number.isNaN(time)) throw usageError(`--newer-than: '${when}' is neither a file nor a date such as 2024-05-01`);
  return time;
}

/** Paths are bytes, since a name need not be UTF-8. */
function* filesUnder(folder: Buffer, below: string, included: Matcher, excluded: Matcher): Generator<Buffer> {
  const entries = readdirSync(folder, { withFileTypes: true, encoding: "buffer" });
  if (entries.some(({ name }) => String(name) === EXPORT_MANIFEST)) return;
  for (const entry of entries.sort((a, b) => Buffer.compare(a.name, b.name))) {
    const relativePath = below + entry.name;
    if (String(entry.name).startsWith(".") || excluded(relativePath)) continue;
    const path = Buffer.concat([folder, entry.name, Buffer.from(entry.isDirectory() ? "/" : "")]);
    if (entry.isDirectory()) yield* filesUnder(path, `${relativePath}/`, included, excluded);
    else if (entry.isFile() && included(relativePath)) yield path;
  }
}

function* documents(options: Options, tell: (message: string) => void): Generator<Produced> {
  if (options.operands.length === 0) throw usageError("name a folder or a file");
  const included = options.text("include") ? matcherOf(options.list("include")) : () => true;
  const excluded = matcherOf(options.list("exclude"));
  const newerThan = options.text("newer-than");
  const since = newerThan === undefined ? -Infinity : timeOf(newerThan);
  let sentAny = false;
  let older: string | undefined;

  for (const root of options.operands) {
    const folder = statSync(root).isDirectory() && Buffer.from(root.replace(/\/*$/, "/"));
    let isEmpty = true;
    for (const file of folder ? filesUnder(folder, "", included, excluded) : [Buffer.from(root)]) {
      const status = statSync(file, { throwIfNoEntry: false });
      if (!status) continue;
      isEmpty = false;
      const path = decodeName(file);
      if (/[\r\n]/.test(path)) tell(`warning: ${JSON.stringify(path)} has a line break, and is left out`);
      else if (status.mtimeMs < since) older = path;
      else if (status.size > MAX_FILE_BYTES) {
        tell(`warning: ${path} is over 256 MB, and is left out`);
        yield { failure: "too-large", path, message: `Skipped '${path}': it is over the producer's limit of 256 MB.` };
      } else {
        sentAny = true;
        // The indexer's configuration chooses the parser and the filter, by the path.
        yield { path, body: readFileSync(file), modified: status.mtime };
      }
    }
    if (isEmpty) yield emptyInput(root.replace(/(?<=.)\/+$/, ""));
  }
  // Finding nothing new is no failure, but the indexer refuses an empty stream, so one old file is sent as Keep.
  if (!sentAny && older !== undefined) yield { path: older, body: "", updateMode: "keep" };
}

runProducer({ name: "swish-dirtree", help, values: ["include", "exclude", "newer-than"], flags: [], documents });
