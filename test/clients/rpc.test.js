import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import fc from "fast-check";
import { openIndex } from "../../dist/src/index.js";
import { build } from "../cli/support.js";
import { serve } from "../server/serving.js";
import { cliPath, needs, projectRoot, run, swishStream } from "../support/programs.js";
import { skyFolder } from "./support.js";

const folder = skyFolder(["main", "plain"]);

const request = (method, params, id = 1) => JSON.stringify({ jsonrpc: "2.0", id, method, params });

/** The answers to lines that are all sent at once. The last has no line end. */
function answersTo(lines, indexes = ["main"]) {
  const { status, stdout, stderr } = swishStream(["rpc", "-f", ...indexes], { cwd: folder, input: lines.join("\n") });
  assert.deepEqual({ status, stderr }, { status: 0, stderr: "" });
  return stdout.match(/.+/g).map((line) => JSON.parse(line));
}

test("search answers as the HTTP API does", async () => {
  const sectioned = { path: "tides.html", body: '<h1>Tides</h1>Water <h2 id="neap">Neap</h2>The lowest range.' };
  build(swishStream, folder, "site", [sectioned], ["--preset", "site"]);
  const indexes = ["main", "other=plain", "site"];
  const pairs = [
    ["q=caf%C3%A9", { query: "café", limit: null }],
    ["q=sun&explain=1&exactTotal=0", { query: "sun", explain: true, exactTotal: false }],
    ["q=lowest", { query: "lowest" }],
    ["q=mooon&index=main", { query: "mooon", indexes: ["main"] }],
    ["q=moon+!sun", { query: "moon !sun" }],
    ["contains.swishdocpath=100&index=other", { contains: { swishdocpath: "100" }, indexes: ["other"] }],
    [
      "q=sun|moon&syntax=advanced&index=main&offset=1&limit=2&sort=-price&properties=born,by&facets=author&matchedWords=1",
      {
        ...{ query: "sun|moon", syntax: "advanced", indexes: ["main"], offset: 1, limit: 2, matchedWords: true },
        ...{ sort: [{ property: "price", descending: true }], properties: ["born", "by"], facets: ["author"] },
      },
    ],
  ];
  const answers = answersTo(
    pairs.map(([, params]) => request("search", params)),
    indexes,
  );
  const server = await serve(["-f", ...indexes], { cwd: folder });
  for (const [place, [query]] of pairs.entries()) {
    const { json } = await server.request(`/api/search?${query}`);
    assert.ok(json.total > 0 || json.suggestion, query);
    assert.deepEqual(answers[place], { jsonrpc: "2.0", id: 1, result: json });
  }
  assert.ok(answers.some(({ result }) => result.hits[0]?.url === "/tides.html#neap"));
  await server.stop();
});

test("the other methods mirror the library's open index", async () => {
  const location = join(folder, "main");
  const index = await openIndex(location);
  const calls = [
    ["document", { path: "b.html" }, { ...(await index.document("b.html")), index: "main" }],
    ["document", { path: "none" }, null],
    ["complete", { prefix: "s", limit: 1 }, await index.complete("s", { limit: 1 })],
    ["words", { field: "author" }, await index.words("", { field: "author" })],
    ["split", { text: "The cafés" }, index.split("The cafés")],
    ["stem", { word: "Running" }, ["run"]],
    ["headers", [], [{ index: "main", ...index.headers[0] }]],
    ["hasChanged", undefined, false],
    ["close", {}, null],
  ];
  await index.close();
  const answers = answersTo(
    [...calls.map(([method, params]) => request(method, params)), request("headers")],
    [location],
  );
  assert.deepEqual(
    answers.map(({ result }) => result),
    JSON.parse(JSON.stringify(calls.map((call) => call[2]))),
  );
});

test("a bad request gets an error, and the process goes on", () => {
  const cases = [
    ["{", -32700],
    ["[]", -32600],
    ["null", -32600],
    ['{"id":1,"method":"search"}', -32600],
    ['{"jsonrpc":"2.0","id":{},"method":"search"}', -32600],
    [request("search", { query: "x".repeat(2 << 20) }), -32600],
    [request("constructor"), -32601],
    [request("search", ["moon"]), -32602],
    [request("search", {}), -32602],
    [request("search", { query: "moon", limt: 1 }), -32602],
    [request("search", { query: "moon", indexes: ["none"] }), -32602],
    [request("stem", { word: "a", more: 1 }), -32602],
    [request("search", { query: "moon (sun" }), -32000],
  ];
  const answers = answersTo([...cases.map(([line]) => line), `\ufeff${request("stem", { word: "runs" }, "é")}\r`]);
  assert.deepEqual(answers.pop(), { jsonrpc: "2.0", id: "é", result: ["run"] });
  assert.deepEqual(
    answers.map(({ error }) => error.code),
    cases.map(([, code]) => code),
  );
  assert.deepEqual(answers.at(-1).error.data, { code: "bad-query", offset: 5 });
});

test("no parameters cause an internal error, and answers keep their order", () => {
  const names = [
    "query",
    "prefix",
    "path",
    "text",
    "word",
    "limit",
    "sort",
    "ranges",
    "contains",
    "indexes",
    "snippets",
  ];
  const params = fc.dictionary(fc.constantFrom(...names), fc.oneof(fc.string(), fc.jsonValue({ maxDepth: 2 })), {
    maxKeys: 3,
  });
  const method = fc.constantFrom("search", "document", "complete", "words", "split", "stem");
  const samples = fc.sample(fc.tuple(method, params), { seed: 1, numRuns: 1000 });
  const answers = answersTo(samples.map((sample, id) => request(...sample, id)));
  assert.deepEqual(
    answers.map(({ id }) => id),
    [...samples.keys()],
  );
  assert.deepEqual(
    answers.filter(({ error }) => error?.code === -32603),
    [],
  );
});

test("batches, notifications and blank lines", () => {
  const notification = '{"jsonrpc":"2.0","method":"none"}';
  const answers = answersTo([
    notification,
    "",
    `[${notification}]`,
    `[${request("stem", { word: "runs" })},${notification},3]`,
  ]);
  assert.deepEqual(
    answers.map((batch) => batch.map(({ result, error }) => result ?? error.code)),
    [[["run"], -32600]],
  );
});

test("it follows a replaced or updated index, keeps a lost one, and ends with its input", async () => {
  const cwd = skyFolder();
  const child = spawn(process.execPath, [cliPath, "rpc", "-f", "main"], { cwd });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const ask = async (method, params) => {
    child.stdin.write(`${request(method, params)}\n`);
    return JSON.parse((await lines.next()).value).result;
  };
  const total = async () => (await ask("search", { query: "moon" })).total;
  assert.equal(await total(), 2);
  build(swishStream, cwd, "main", [{ path: "new", body: "moon" }], ["-u"]);
  assert.deepEqual([await total(), await ask("hasChanged"), await ask("hasChanged")], [3, true, false]);
  build(swishStream, cwd, "main", [{ path: "only", body: "moon" }]);
  assert.equal(await total(), 1);
  writeFileSync(join(cwd, "junk"), "no index");
  renameSync(join(cwd, "junk"), join(cwd, "main"));
  assert.equal(await total(), 1);
  assert.match(String(await once(child.stderr, "data")), /^Warning: 'main' is searched as it was/);
  child.stdin.end();
  assert.deepEqual(await once(child, "exit"), [0, null]);
});

test("it reads a pipe that does not block", needs("perl"), () => {
  const script = `use Fcntl; fcntl STDIN, F_SETFL, O_NONBLOCK; exec @ARGV`;
  const pipeline = `(sleep 0.5; echo "$0") | perl -e '${script}' "$@" rpc -f main`;
  const { stdout } = run("sh", ["-c", pipeline, request("stem", { word: "runs" }), process.execPath, cliPath], {
    cwd: folder,
  });
  assert.deepEqual(JSON.parse(stdout).result, ["run"]);
});

test("what stops it at the start is an answer with no id", () => {
  for (const [args, code] of [
    [["-f", "gone"], "index-missing"],
    [["-f", "main", "-m", "1"], "usage"],
  ]) {
    const { status, stdout } = swishStream(["rpc", ...args], { cwd: folder });
    const { id, error } = JSON.parse(stdout);
    assert.deepEqual([status, id, error.data.code], [1, null, code]);
  }
});

test("the exchange in the manual", () => {
  const [, sent, answer] = /^→ (.*)\n← (.*)/m.exec(readFileSync(join(projectRoot, "docs/clients.md"), "utf8"));
  swishStream(["-i", "examples/site", "-f", join(folder, "site.index")], { cwd: projectRoot });
  const timeless = (value) => JSON.stringify(value, (key, part) => (key === "modified" ? "" : part));
  assert.equal(timeless(answersTo([sent], ["site.index"])[0]), timeless(JSON.parse(answer)));
});
