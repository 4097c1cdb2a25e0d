import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { after, before, test } from "node:test";
import { buildIndex, openIndex, updateIndex } from "../../dist/src/index.js";
import { eventually } from "../server/serving.js";
import { issueCertificate } from "../support/certificates.js";
import { needsOpenSearch, needsOwnNodes, startOpenSearch, startProxy } from "../support/opensearch.js";
import { cliPath } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { freePort, startServer } from "../support/servers.js";
import { assertSameAnswers, build, contract, found, streamOf, using } from "./contract.js";
import { page, randomFrom, randomPage, randomPath, SITE } from "./documents.js";
import { rankingContract, serverContract } from "./server-contract.js";

// The tests' nodes live for minutes, in which the optimising compiler would cost more than it saves.
process.env.OPENSEARCH_JAVA_OPTS ??= "-XX:TieredStopAtLevel=1";

let cluster;
let relay;
const it = (name, work) => test(name, needsOpenSearch, work);
/** Keeps a run of these tests apart from others on a cluster that was running already. */
const PREFIX = `test${process.pid}`;
const urlOf = (name, hosts = cluster.hosts) => `opensearch://${hosts}/${PREFIX}${name}`;
const edition = (word, count = 5) =>
  Array.from({ length: count }, (_, number) => page(`${number}.html`, word, `tea ${word}`));
const isLoad = ({ url, body }) => url.includes("/_bulk") && body.includes('"number"');

/** A way to the cluster that can be cut and mended, which is much quicker than restarting all its nodes. */
async function startRelay(address) {
  const port = await freePort();
  const script = `const net = require("net");
    net.createServer({ noDelay: true }, (client) => {
      const node = net.connect({ port: ${address.split(":")[1]}, host: "127.0.0.1", noDelay: true });
      require("stream").pipeline(client, node, client, () => {});
    }).listen(${port}, "127.0.0.1")`;
  let server;
  const start = async () => (server = await startServer(process.execPath, ["-e", script], { port }));
  await start();
  return { address: `127.0.0.1:${port}`, start, stop: () => server.stop() };
}

/** Runs the command without blocking this process, which may be its proxy. */
function startCommand(args, { input = "", env } = {}) {
  const child = spawn(process.execPath, [cliPath, ...args], { env: { ...process.env, ...env } });
  child.stdin.on("error", () => {}).end(input);
  const ended = Promise.all([once(child, "exit"), text(child.stdout), text(child.stderr)]);
  return Object.assign(
    ended.then(([[status], stdout, stderr]) => ({ status, output: stdout + stderr })),
    { child },
  );
}

async function indexesOf(name) {
  return Object.keys(await cluster.ask("GET", `/${PREFIX}${name}.swish-*/_alias`))
    .map((index) => index.split(".swish-")[1].split("-")[0])
    .sort();
}

/** The documents that the cluster holds, whether searches see them or not. */
async function storedCount(name, copy = "_primary") {
  await cluster.ask("POST", `/${PREFIX}${name}/_refresh`);
  return (
    await cluster.ask("POST", `/${PREFIX}${name}/_count?preference=${copy}`, {
      query: { exists: { field: "number" } },
    })
  ).count;
}

/** While `work` runs, replicas take many seconds to get even a small segment. */
async function withLaggingReplicas(work) {
  const limit = (rate) =>
    cluster.ask("PUT", "/_cluster/settings", { transient: { "indices.replication.max_bytes_per_sec": rate } });
  assert.equal((await limit("100b")).acknowledged, true);
  try {
    return await work();
  } finally {
    await limit(null);
  }
}

async function throughProxy(intercept, work, tls) {
  const proxy = await startProxy(cluster.addresses[0], intercept, tls);
  try {
    return await work(proxy.address);
  } finally {
    proxy.stop();
  }
}

before(async () => {
  if (needsOpenSearch.skip) return;
  cluster = await startOpenSearch();
  relay = await startRelay(cluster.addresses[0]);
});
after(async () => {
  if (cluster && needsOwnNodes.skip) await cluster.ask("DELETE", `/${PREFIX}*`);
  await Promise.all([relay?.stop(), cluster?.stop()]);
});

contract(() => `${urlOf("site")}?shards=2&replicas=1`, {
  ...needsOpenSearch,
  refuses: ["near chains", "explain", "body context"],
});
serverContract(
  (password) => urlOf("site", password ? `swish:${password}@${relay.address}` : cluster.hosts),
  () => relay,
  needsOpenSearch,
);
rankingContract(() => urlOf("site"), needsOpenSearch);

it("documents reach the cluster while the source still runs, and none is kept on the local disk", async () => {
  const temporary = scratch();
  const child = spawn(
    process.execPath,
    [cliPath, "-S", "prog", "-i", "stdin", "--memory", "16", "--jobs", "1", "-f", `${urlOf("stream")}?replicas=0`],
    {
      env: { ...process.env, TMPDIR: temporary },
      stdio: ["pipe", "ignore", "inherit"],
    },
  );
  const words = Array.from({ length: 20_000 }, (_, number) => `w${number % 500}`).join(" ");
  const indexed = async () =>
    (await cluster.ask("GET", `/${PREFIX}stream.swish-data-*/_stats/indexing`))._all.primaries.indexing?.index_total;
  let sent = 0;
  for (; !(await indexed()); sent++) {
    assert.ok(sent < 1000, "nothing has arrived");
    if (!child.stdin.write(streamOf([page(`${sent}.html`, "", words)]))) await once(child.stdin, "drain");
  }
  assert.deepEqual(readdirSync(temporary), []);
  await assert.rejects(openIndex(urlOf("stream")), { code: "index-missing" });

  child.stdin.end("Not a header\n\n");
  assert.deepEqual(await once(child, "exit"), [1, null]);
  assert.deepEqual(await indexesOf("stream"), ["lock"]);
});

it("a run that is killed at its commit changes nothing, and the next clears what it left", async () => {
  await build(urlOf("killed"), edition("old"));
  for (const flags of [[], ["-u"]]) {
    let run;
    const intercept = ({ method, url }, pass) => {
      const commits = flags.length === 0 ? url === "/_aliases" : method === "PUT" && url.includes(".head");
      return commits && run.child.kill("SIGKILL") ? null : pass();
    };
    await throughProxy(intercept, (address) => {
      run = startCommand(["-S", "prog", "-i", "stdin", "-f", urlOf("killed", address), ...flags], {
        input: streamOf(edition("newer", 7)),
      });
      return run;
    });
    assert.deepEqual(await indexesOf("killed"), flags.length === 0 ? ["data", "data", "lock"] : ["data", "lock"]);
    await using(urlOf("killed"), async (index) => {
      assert.deepEqual(
        [(await index.search("tea")).total, await index.complete("o"), await index.complete("n")],
        [5, [{ word: "old", documents: 5 }], []],
      );
    });
  }
  assert.equal(await storedCount("killed"), 12);
  await build(urlOf("killed"), edition("last", 1), { mode: "update" });
  assert.deepEqual(
    [(await found(urlOf("killed"), "old")).length, await found(urlOf("killed"), "newer or last")],
    [4, ["0.html"]],
  );
  assert.equal(await storedCount("killed"), 5);
});

it("a load outlasts a busy cluster, refused items, a limit on requests and a lost answer", async () => {
  const troubles = [
    () => ({ status: 429, json: { error: { type: "rejected_execution_exception" } } }),
    async (_, pass) => (await pass()) && null,
    () => ({ status: 413, json: {} }),
    async ({ body }, pass) => {
      const answer = await pass(body.split("\n").slice(2).join("\n"));
      answer.json.items.unshift({ create: { status: 429, error: { type: "rejected_execution_exception" } } });
      return answer;
    },
  ];
  const summary = await throughProxy(
    (request, pass) => (isLoad(request) && troubles.length > 0 ? troubles.shift()(request, pass) : pass()),
    (address) => build(urlOf("busy", address), edition("once", 8)),
  );
  assert.deepEqual([troubles.length, summary.documents, summary.added, await storedCount("busy")], [0, 8, 8, 8]);
  assert.deepEqual(await using(urlOf("busy"), (index) => index.complete("on")), [{ word: "once", documents: 8 }]);
});

it("a document that the cluster refuses or drops ends the run, and changes nothing", async () => {
  const update = (location, documents) => build(location, documents, { mode: "update" });
  const long = "x".repeat(40_000);
  await assert.rejects(update(urlOf("busy"), [...edition("twice"), page(long, "", "tea")]), {
    code: "bad-document",
    message: /refused 'xxx/,
  });
  const swallow = ({ body }) => ({
    status: 200,
    json: { items: body.match(/^\{"index"/gm).map(() => ({ index: { status: 201 } })) },
  });
  await throughProxy(
    (request, pass) => (isLoad(request) && request.body.includes("lost.html") ? swallow(request) : pass()),
    (address) =>
      assert.rejects(update(urlOf("busy", address), [page("lost.html", "", "tea")]), {
        message: /has 8 documents, and should have 9/,
      }),
  );
  assert.deepEqual([(await found(urlOf("busy"), "once")).length, await storedCount("busy")], [8, 8]);
});

it("parts load side by side, and publishing them gives what one run would", async () => {
  const random = randomFrom(7);
  const parts = [1, 2, 3].map(() => Array.from({ length: 30 }, () => randomPage(random, randomPath(random))));
  const rebuild = `${urlOf("parts")}?rebuild=may`;
  const publish = (...flags) => startCommand(["publish", "-f", rebuild, ...flags]);
  await build(urlOf("parts"), edition("old", 200));

  const gate = {};
  const opened = new Promise((resolve) => (gate.open = resolve));
  async function* waiting(documents) {
    yield* documents;
    gate.reached = true;
    await opened;
  }
  const first = build(`${rebuild}&part=1/3`, waiting(parts[0]));
  await eventually(() => gate.reached);
  await build(`${rebuild}&part=2/3`, edition("stale"));
  await assert.rejects(build(`${rebuild}&part=1/3`), { code: "index-locked" });
  await assert.rejects(updateIndex(urlOf("parts")), { code: "index-locked" });
  gate.open();
  await Promise.all([first, build(`${rebuild}&part=2/3`, parts[1])]);
  assert.match((await publish()).output, /lacks part 3 of 3/);
  await assert.rejects(build(`${rebuild}&part=3/4`), { message: /begun with 3 parts/ });
  await assert.rejects(build(`${rebuild}&part=3/3`, SITE, { directives: "IgnoreLimit 50 2" }), {
    message: /IgnoreLimit/,
  });
  await assert.rejects(build(`${rebuild}&part=3/3`, SITE, { mode: "update" }), { code: "unsupported" });
  await build(`${rebuild}&part=3/3`, parts[2]);

  assert.match((await publish()).output, /and the index holds 200\. Nothing was changed/);
  assert.equal((await found(urlOf("parts"), "old")).length, 200);
  assert.match((await publish("--max-removals", "90%")).output, /had the path of a later one.*from 3 parts/s);
  const file = join(scratch(), "model.index");
  await build(file, parts.flat());
  await using(urlOf("parts"), (index) => using(file, (model) => assertSameAnswers(index, model, random, 15)));
  assert.deepEqual(await indexesOf("parts"), ["lock", "parts"]);
  await assert.rejects(build(`${rebuild}&part=1/3`), { code: "index-exists" });
});

it("an index of the first release with OpenSearch is searched and updated", async () => {
  const fixture = new URL("../fixtures/opensearch-format-1/index.json", import.meta.url);
  const { settings, mappings, entries } = JSON.parse(readFileSync(fixture));
  const [name, location] = [`${PREFIX}released`, urlOf("released")];
  const stored = `${name}.swish-data-1`;
  mappings._meta["swish-stream"].name = name;
  await cluster.ask("PUT", `/${stored}`, {
    // The cluster keeps this one to itself.
    settings: { ...settings, number_of_routing_shards: settings.number_of_shards },
    mappings,
    aliases: { [name]: {}, [`${stored}.load`]: {} },
  });
  for (const [id, source] of Object.entries(entries))
    assert.equal((await cluster.ask("PUT", `/${stored}/_doc/${encodeURIComponent(id)}`, source)).result, "created");
  await cluster.ask("POST", `/${stored}/_refresh`);

  const [german, ropes, tides] = ["Häfen an der See.html", "boats/ropes.html", "tides.html"];
  await using(location, async (index) => {
    const paths = async (query, options) => (await index.search(query, options)).hits.map(({ path }) => path);
    assert.deepEqual(await paths("harbour", { sort: [{ property: "price" }] }), [tides, ropes]);
    assert.deepEqual(await paths("harbour", { context: ["emphasis"] }), [tides]);
    assert.deepEqual(await paths('"table reader" max_tide_height'), [tides]);
    assert.deepEqual(await paths("haus"), [german]);
    assert.deepEqual(await paths("draft or wrecks"), []);
    assert.deepEqual(await index.complete("harb"), [{ word: "harbours", documents: 2 }]);
    const [hit] = (await index.search("tarrred", { snippets: true })).hits;
    assert.deepEqual(
      [hit.path, hit.title, hit.properties.author, hit.properties.price],
      [ropes, "Ropes", "Ann Lee", 4.5],
    );
    assert.match(JSON.stringify(hit.snippet), /ropes in harbours/);
  });

  const update = await updateIndex(location);
  await update.add(page(ropes, "Cables", "Steel cables"));
  await update.add(page(tides, "Tides", "Quiet harbours"));
  await update.remove(german);
  const { documents, updated, removed } = await update.commit();
  assert.deepEqual([documents, updated, removed], [2, 2, 1]);
  assert.deepEqual([await found(location, "cable"), await found(location, "tarred or haus")], [[ropes], []]);
  assert.deepEqual(await using(location, (index) => index.complete("harb")), [{ word: "harbours", documents: 1 }]);
});

it("replicas that lag give no old or short answer, and hold up no run", async () => {
  const location = `${urlOf("lag")}?shards=3&replicas=1`;
  await build(location, edition("early", 20));
  await eventually(async () => (await storedCount("lag", "_replica")) === 20);
  const stamps = await cluster.ask("GET", `/${PREFIX}lag/_search?q=_exists_:stamp&explain=true&preference=_primary`);
  assert.equal(new Set(stamps.hits.hits.map(({ _shard }) => _shard)).size, 3);

  const toReplicas = ({ url }, pass) =>
    pass(undefined, url.includes("/_search") && !url.includes("preference") ? `${url}&preference=_replica` : url);
  await withLaggingReplicas(() =>
    throughProxy(toReplicas, (address) =>
      using(urlOf("lag", address), async (index) => {
        assert.equal((await index.search("early")).total, 20);
        for (const [word, count] of Object.entries({ later: 25, last: 30 })) {
          await build(urlOf("lag", address), edition(word, count), { mode: "update" });
          assert.deepEqual(
            [(await index.search("tea")).total, await index.complete("la")],
            [count, [{ word, documents: count }]],
          );
        }
        assert.equal(await storedCount("lag", "_replica"), 20);
      }),
    ),
  );
});

it("a search that is given an old head starts again, since that commit's documents may be gone", async () => {
  const head = () => cluster.ask("GET", `/${PREFIX}lag/_doc/swish-stream.head`);
  const old = { status: 200, json: await head() };
  await build(urlOf("lag"), edition("fresh", 30), { mode: "update" });
  assert.equal(await storedCount("lag"), 30);
  let stale = 6;
  await throughProxy(
    ({ url }, pass) => {
      if (url.includes(".head") && stale-- > 0) return old;
      return pass(
        undefined,
        url.includes("/_search") && !url.includes("preference") ? `${url}&preference=_primary` : url,
      );
    },
    async (address) => assert.equal((await found(urlOf("lag", address), "tea")).length, 30),
  );
});

it("threads load many shards, and a large update asks after its paths in a few requests", async () => {
  const notes = (count, word) =>
    Array.from({ length: count }, (_, number) => page(`${number}.html`, `Note ${number}`, `${word} n${number}`));
  const file = join(scratch(), "model.index");
  let searches = 0;
  const counting = ({ url }, pass) => {
    searches += url.includes("/_search");
    return pass();
  };
  for (const each of [file, `${urlOf("large")}?shards=7&replicas=0`])
    assert.ok((await build(each, notes(4000, "cat"), { jobs: 2 })).indexBytes > 50_000);
  const changes = [...notes(4000, "cat").slice(3900), ...notes(1100, "dog")];
  await build(file, changes, { mode: "update" });
  const { unchanged, updated } = await throughProxy(counting, (address) =>
    build(urlOf("large", address), changes, { mode: "update" }),
  );
  assert.deepEqual([unchanged, updated], [100, 1100]);
  assert.ok(searches < 60, `${searches} searches`);
  await using(urlOf("large"), (index) => using(file, (model) => assertSameAnswers(index, model, randomFrom(3), 5)));
});

it("leaves other people's indexes and aliases alone", async () => {
  const [shop, bank] = [`${PREFIX}shop`, `${PREFIX}bank`];
  const settings = { number_of_replicas: 0 };
  await cluster.ask("PUT", `/${shop}`, { settings, aliases: { [bank]: {} } });
  await cluster.ask("PUT", `/${PREFIX}busy.swish-data-mine`, { settings });
  for (const name of ["shop", "bank"]) {
    await assert.rejects(build(urlOf(name)), { code: "index-foreign", message: new RegExp(shop) });
    await assert.rejects(openIndex(urlOf(name)), { code: "index-foreign" });
    assert.deepEqual(await indexesOf(name), []);
  }
  assert.deepEqual(await cluster.ask("GET", `/${shop}/_alias`), { [shop]: { aliases: { [bank]: {} } } });
  await build(urlOf("busy"), edition("again"));
  assert.deepEqual(await indexesOf("busy"), ["data", "data", "lock"]);
});

it("logs in through TLS with a private authority, and neither prints nor stores the password", async () => {
  const { caFile, ...tls } = issueCertificate("IP:127.0.0.1");
  const password = "hunter2 /?@";
  const bodies = [];
  const guard = ({ headers, body }, pass) => {
    bodies.push(body);
    return headers.authorization === `Basic ${btoa(`swish:${password}`)}` ? pass() : { status: 401, json: {} };
  };
  const check = async (address) => {
    const at = (login, query = `?ca=${caFile}`) => `opensearch+https://${login}${address}/${PREFIX}busy${query}`;
    const secret = `swish:${encodeURIComponent(password)}@`;
    const env = { OPENSEARCH_USERNAME: "swish", OPENSEARCH_PASSWORD: password };
    const outputs = [await startCommand(["-i", scratch({ "a.txt": "juice" }), "-u", "--json", "-f", at(secret)])];
    outputs.push(await startCommand(["-w", "juice", "-H", "9", "-f", at("")], { env }));
    assert.match(outputs[1].output, /Number of hits: 1/);
    await assert.rejects(openIndex(at("swish:hunter2@")), { message: /swish@127.* wants another login/ });
    await assert.rejects(openIndex(at(secret, "")), { message: /swish@127.*certificate.*\?ca=/ });
    assert.doesNotMatch(JSON.stringify([outputs, bodies]), /hunter2/);
  };
  await throughProxy(guard, check, tls);
});

test("with a node killed in the middle of a load and of searches, both go on", needsOwnNodes, async () => {
  await build(`${urlOf("lone")}?replicas=0&shards=2`, edition("lone", 20));
  // The replicas that take over have only logged these documents.
  await withLaggingReplicas(() => build(urlOf("site"), edition("steady", 20)));
  assert.equal(await storedCount("site", "_replica"), 0);
  const filler = "leaves and water ".repeat(30);
  const many = Array.from({ length: 10_300 }, (_, number) => ({
    path: String(number).padStart(5, "0"),
    body: `tea n${number} ${filler}`,
  }));
  await using(urlOf("site"), async (index) => {
    let isLoading = true;
    const load = buildIndex(urlOf("many"), many).finally(() => (isLoading = false));
    const searching = (async () => {
      while (isLoading) assert.equal((await index.search("steady", { limit: 30 })).hits.length, 20);
    })();
    const killing = (async () => {
      const statistics = () => cluster.ask("GET", `/${PREFIX}many.swish-data-*/_stats/indexing`);
      await eventually(async () => (await statistics())._all.primaries.indexing?.index_total > 0);
      assert.ok(isLoading);
      cluster.kill(1);
    })();
    assert.equal((await Promise.all([load, searching, killing]))[0].documents, many.length);
  });
  assert.deepEqual(await found(urlOf("many"), "tea", { offset: 10_298, limit: 5 }), ["10298", "10299"]);
  const counting = {
    limit: 0,
    facets: ["swishdocpath"],
    facetLimit: 2000,
    ranges: [{ property: "swishdocpath", to: "01099" }],
  };
  assert.equal((await using(urlOf("many"), (index) => index.search("tea", counting))).facets.swishdocpath.length, 1100);
  await build(urlOf("site"), edition("changed", 1), { mode: "update" });
  assert.deepEqual(await found(urlOf("site"), "changed"), ["0.html"]);
});

test("a shard with no copy left is an error, never a short answer", needsOwnNodes, async () => {
  await assert.rejects(found(urlOf("lone"), "tea"), { code: "server-failed", message: /shard/i });
});
