import { decodeName } from "../../model/decode-name.js";
import { usageError } from "../arguments/arguments.js";
import { indexLocations } from "../arguments/common-flags.js";
import { parseArguments } from "../arguments/parse-arguments.js";
import type { Console } from "../console.js";
import { outputEncodingOf } from "../formats/output-encoding.js";
import { namedIndexes } from "../serve-arguments.js";
import { indexMethods } from "./index-methods.js";
import { answerTo, answerToLongMessage, failure, type Methods } from "./json-rpc.js";
import { OpenIndexes } from "./open-indexes.js";
import { swishApiMethods } from "./swish-api-methods.js";

const MAX_MESSAGE_BYTES = 1 << 20;
const NEWLINE = 10;

const HELP = `Usage: swish-stream rpc -f [NAME=]INDEX...

Keeps the indexes open, and answers JSON-RPC 2.0 on stdin and stdout, one message a line:

  {"jsonrpc":"2.0","id":1,"method":"search","params":{"query":"moon","limit":5}}

The methods are search, document, complete, words, split, stem, headers, hasChanged and close.
`;

/** The lines of stdin. One that is too long is dropped as it comes, and given as undefined. */
async function* inputLines(): AsyncGenerator<string | undefined> {
  let pieces: Buffer[] = [];
  let length = 0;
  const line = (): string | undefined => (length > MAX_MESSAGE_BYTES ? undefined : decodeName(Buffer.concat(pieces)));
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    for (let start = 0; start < chunk.length; ) {
      const newline = chunk.indexOf(NEWLINE, start);
      const end = newline < 0 ? chunk.length : newline + 1;
      length += end - start;
      if (length <= MAX_MESSAGE_BYTES) pieces.push(chunk.subarray(start, end));
      start = end;
      if (newline < 0) break;
      yield line();
      pieces = [];
      length = 0;
    }
  }
  yield line();
}

async function converse(ownMethods: Methods, { stdout }: Console): Promise<void> {
  let closed = false;
  const methods = new Map(ownMethods).set("close", async () => {
    closed = true;
  });
  for await (const line of inputLines()) {
    // Trimming also takes a byte order mark.
    const message = line?.trim();
    if (message === "") continue;
    const answer = message === undefined ? answerToLongMessage("1 MB") : await answerTo(message, methods);
    if (answer !== undefined) stdout.write(`${answer}\n`);
    stdout.flush();
    if (closed || stdout.closed) return;
  }
}

async function serve(commandLine: readonly string[], console: Console): Promise<void> {
  const args = parseArguments(commandLine);
  if (args.has("-h")) return console.stdout.write(HELP);
  const stray = args.names().find((name) => name !== "-f");
  if (stray) throw usageError(`'${stray}' cannot be used with rpc.  Options go in each request.`);
  // JSON is UTF-8. The variable concerns only the strings of SWISH::API, which are Latin-1 as in the original.
  const encoding = outputEncodingOf(args) ?? "latin1";
  const indexes = await OpenIndexes.open(namedIndexes(indexLocations(args, undefined)), (text) => console.alarm(text));
  try {
    await converse(new Map([...(await indexMethods(indexes)), ...swishApiMethods(indexes, encoding)]), console);
  } finally {
    await indexes.close();
  }
}

/** `rpc`. Stdout holds nothing but JSON-RPC, so what stops the command is an answer too, with no id. */
export async function rpcCommand(commandLine: readonly string[], console: Console): Promise<void> {
  try {
    await serve(commandLine, console);
  } catch (error) {
    process.exitCode = 1;
    console.printJson(failure(null, error));
  }
}
