#!/bin/sh
//usr/bin/env true; exec sh "$(dirname "$(realpath "$0")")/../scripts/run-built.sh" "$0" "$@"
import { isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import split2 from "split2";
import type { DataRecord, Document } from "swish-stream";
import { decode } from "../src/model/encodings.js";
import type { Options } from "./lib/options.js";
import { runProducer } from "./lib/producer.js";
import { type Row, recordConverter, recordHelp, recordOptionNames } from "./lib/records.js";

const help = `Usage: swish-jsonl [OPTION...] [FILE...]

Prints each line of JSON, from the files or the standard input, as a document for an indexer.
  swish-jsonl books.jsonl | swish-stream -S prog -i stdin

${recordHelp}`;

/** UTF-8 bytes, one to a character, so that splitting harms no line that proves to be in another encoding. */
async function* rawText(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let wide: InstanceType<typeof TextDecoder> | false | undefined;
  for await (const chunk of chunks) {
    wide ??= chunk[0] >= 0xfe && new TextDecoder(chunk[0] === 0xff ? "utf-16le" : "utf-16be");
    yield (wide ? Buffer.from(wide.decode(chunk, { stream: true })) : chunk).toString("latin1");
  }
}

/** The lines of a text in UTF-8, in UTF-16 with a byte order mark, or else in windows-1252. */
async function* linesOf(input: AsyncIterable<Buffer>): AsyncGenerator<string> {
  // A failure to read reaches the loop below, through the last stream.
  const lines: AsyncIterable<string> = pipeline(rawText(input), split2(), () => {});
  for await (const line of lines) {
    const bytes = Buffer.from(line, "latin1");
    yield isUtf8(bytes) ? bytes.toString() : decode(bytes, "windows-1252");
  }
}

/** As numbers, two long ids could round to the same one. */
function quoteLongIntegers(json: string): string {
  if (!/\d{16}/.test(json)) return json;
  return json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|[\d.eE+-]+/g, (token) =>
    /^-?\d{16,}$/.test(token) ? `"${token}"` : token,
  );
}

function parseRecord(line: string, place: string): Row {
  try {
    const record: unknown = JSON.parse(quoteLongIntegers(line));
    if (typeof record === "object" && record !== null && !Array.isArray(record)) return record as Row;
  } catch (error) {
    throw new Error(`${place} is not JSON (${(error as Error).message}); each line must hold one whole record`);
  }
  throw new Error(`${place} is not a JSON object; each line must hold one whole record`);
}

async function* documents(options: Options): AsyncGenerator<Document | DataRecord> {
  const toDocument = recordConverter(options);
  for (const file of options.operands.length > 0 ? options.operands : ["-"]) {
    const input = file === "-" ? process.stdin : createReadStream(file);
    let number = 0;
    for await (const line of linesOf(input)) {
      const place = `line ${++number} of ${file === "-" ? "the input" : file}`;
      // Trimming also drops a byte order mark.
      if (line.trim() !== "") yield toDocument(parseRecord(line.trim(), place), place);
    }
  }
}

runProducer({ name: "swish-jsonl", help, ...recordOptionNames, documents });
