import assert from "node:assert/strict";
import { swishStream } from "../support/programs.js";
import { freePort, startServer } from "../support/servers.js";

/** Runs the command in `cwd`, where it must succeed, and gives what it printed. */
export function succeed(cwd, args, options) {
  const { status, stdout, stderr } = swishStream(args, { cwd, ...options });
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}

/** Runs the command in `cwd`, where it must fail with no stack trace, and gives what it printed. */
export function fail(cwd, args, options) {
  const { status, stdout, stderr } = swishStream(args, { cwd, ...options });
  assert.equal(status, 1, stdout + stderr);
  assert.doesNotMatch(stdout + stderr, /^\s+at .*:\d+/m);
  return stdout;
}

/** The hits of a query by path, each in `format`. */
export function found(cwd, index, query, format = "%p") {
  const printed = succeed(cwd, ["-f", index, "-w", query, "-H0", "-s", "swishdocpath", "-x", `${format}\\n`]);
  return printed.split("\n").filter((line) => !["", ".", "err: no results"].includes(line));
}

export const EVERYTHING = "not nosuchword";

const SERVER = `
const [files, port] = [JSON.parse(process.argv[1]), process.argv[2]];
require("node:http").createServer(({ url }, reply) => {
  const body = files[url.slice(1) || "index.html"];
  reply.writeHead(body === undefined ? 404 : 200, { "content-type": "text/html" }).end(body);
}).listen(port, "127.0.0.1");`;

/** Serves pages on loopback until the test ends, from a process of its own since `succeed` blocks. Gives the URL. */
export async function serveFiles(context, files) {
  const port = await freePort();
  const server = await startServer(process.execPath, ["-e", SERVER, JSON.stringify(files), port], { port });
  context.after(() => server.stop());
  return `http://127.0.0.1:${port}/`;
}
