import { isServerLocation } from "../../model/location.js";
import { usageError } from "../arguments/arguments.js";
import { indexLocations } from "../arguments/common-flags.js";
import { parseArguments } from "../arguments/parse-arguments.js";
import type { Console } from "../console.js";
import { outputEncodingOf } from "../formats/output-encoding.js";
import { namedIndexes } from "../serve-arguments.js";
import { indexMethods } from "./index-methods.js";
import { InputLines, MAX_LINE_MEGABYTES, TOO_LONG } from "./input-lines.js";
import { answerTo, answerToLongMessage, failure, type Methods } from "./json-rpc.js";
import { OpenIndexes } from "./open-indexes.js";
import { swishApiMethods } from "./swish-api-methods.js";

const HELP = `Usage: swish-stream rpc -f [NAME=]INDEX...

Keeps the indexes open, and answers JSON-RPC 2.0 on stdin and stdout, one message a line:

  {"jsonrpc":"2.0","id":1,"method":"search","params":{"query":"moon","limit":5}}

The methods are search, document, complete, words, split, stem, headers, hasChanged and close.
`;

async function converse(ownMethods: Methods, input: InputLines, { stdout }: Console): Promise<void> {
  let closed = false;
  const methods = new Map(ownMethods).set("close", async () => {
    closed = true;
  });
  for (let line = await input.next(); line !== undefined; line = await input.next()) {
    if (line === "") continue;
    const answer = line === TOO_LONG ? answerToLongMessage(`${MAX_LINE_MEGABYTES} MB`) : await answerTo(line, methods);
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
  const locations = namedIndexes(indexLocations(args, undefined));
  // A connection to a server needs the event loop while it is idle.
  const input = new InputLines({ mayBlock: !Object.values(locations).some(isServerLocation) });
  const indexes = await OpenIndexes.open(locations, (text) => console.alarm(text));
  try {
    await converse(new Map([...(await indexMethods(indexes)), ...swishApiMethods(indexes, encoding)]), input, console);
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
