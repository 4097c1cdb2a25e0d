// Runs the programs of prog-bin/ without blocking, so that a server in the test's own process can answer them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { buffer, text } from "node:stream/consumers";
import { projectRoot, swishStream } from "./programs.js";

export const producerPath = (name) => join(projectRoot, `prog-bin/${name}.ts`);

/** Like `run`, but `stdout` is a Buffer. */
export async function runAsync(program, args, { input = "", ...options } = {}) {
  const child = spawn(program, args, { timeout: 120_000, ...options });
  child.stdin.on("error", () => {}).end(input);
  const [stdout, stderr, [status]] = await Promise.all([buffer(child.stdout), text(child.stderr), once(child, "exit")]);
  return { status, stdout, stderr };
}

/** The header blocks of a stream, each with its `body`. It is written apart from the product's own reader. */
function parseStream(stream) {
  const blocks = [];
  for (let offset = 0; offset < stream.length; ) {
    const end = stream.indexOf("\n\n", offset);
    if (end < 0) throw new Error(`no header block at ${offset}`);
    const lines = stream.toString("utf8", offset, end).split("\n");
    const headers = Object.fromEntries(lines.map((line) => line.split(/: (.*)/, 2)));
    offset = end + 2 + Number(headers["Content-Length"] ?? 0);
    blocks.push({ ...headers, body: stream.subarray(end + 2, offset) });
  }
  return blocks;
}

/** Runs a producer. `failure` is the message with which its stream ends, if it does. */
export async function produce(name, args, options) {
  const result = await runAsync(producerPath(name), args, options);
  const documents = parseStream(result.stdout);
  const failure = documents.at(-1)?.["Producer-Error"];
  if (failure !== undefined) documents.pop();
  return { ...result, documents, failure, paths: documents.map((document) => document["Path-Name"]) };
}

/** Indexes a stream into `index` in the folder `cwd`. `program` is `swishStream` or `swishE`. */
export function feed(cwd, stream, args = [], program = swishStream) {
  return program(["-S", "prog", "-i", "stdin", "-f", "index", ...args], { cwd, input: stream });
}

/** The hits in the `index` of `cwd`, by path. */
export function hits(cwd, query, { program = swishStream, format = "%p" } = {}) {
  const args = ["-f", "index", "-H", "0", "-s", "swishdocpath", "-x", `${format}\\n`, "-w", query];
  return program(args, { cwd }).stdout.split("\n").filter(Boolean);
}
