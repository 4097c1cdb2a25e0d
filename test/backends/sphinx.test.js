import assert from "node:assert/strict";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { after, before, test } from "node:test";
import { openIndex, updateIndex } from "../../dist/src/index.js";
import { needsSphinx, startSphinx } from "../support/sphinx.js";
import { build, contract, found, using } from "./contract.js";
import { page, SITE } from "./documents.js";
import { serverContract } from "./server-contract.js";

let cluster;
const it = (name, work) => test(name, needsSphinx, work);
const urlOf = (nodes) => `sphinx://${nodes.map(({ port }) => `127.0.0.1:${port}`)}/site`;
const edition = (word, count) =>
  Array.from({ length: count }, (_, number) => page(`${number}.html`, word, `tea ${word}`));

before(async () => {
  if (!needsSphinx.skip) cluster = await startSphinx();
});
after(() => cluster?.stop());

const refuses = [
  "context",
  "body context",
  "near chains",
  "explain",
  "many sort keys",
  "wide near",
  "shared positions",
  "list ranges",
];
contract(() => cluster.url, { ...needsSphinx, refuses });
serverContract(
  (password) => (password ? cluster.url.replace("//", `//swish:${password}@`) : cluster.url),
  () => cluster.nodes[1],
  needsSphinx,
);

/** Runs `work` on a URL whose statements pass through `onWrite`, if they change documents, words or the commit. */
async function throughRelay(onWrite, work) {
  const relays = cluster.nodes.map(({ port }) =>
    createServer({ noDelay: true }, (client) => {
      const node = connect({ port, host: "127.0.0.1", noDelay: true });
      for (const socket of [client, node])
        socket.on("error", () => {}).on("close", () => [client.destroy(), node.destroy()]);
      node.pipe(client);
      client.on("data", async (packet) => {
        const statement = packet.toString("utf8", 5, 60);
        const writes = /^(REPLACE|TRUNCATE|(UPDATE|DELETE FROM) site_(?!state))/.test(statement);
        if (writes && (await onWrite(statement)) === "cut") client.destroy();
        else node.write(packet);
      });
    }).listen(0, "127.0.0.1"),
  );
  await Promise.all(relays.map((relay) => once(relay, "listening")));
  try {
    return await work(urlOf(relays.map((relay) => relay.address())));
  } finally {
    for (const relay of relays) relay.close();
  }
}

/** The titles of all documents, and the index's words. */
function contents() {
  return using(cluster.url, async (index) => {
    const { hits } = await index.search("tea", { limit: Infinity });
    return [hits.map(({ title }) => title).sort(), await index.words()].join(" / ");
  });
}

async function rowCounts(table) {
  const countOn = async (node, side) => (await node.sql(`SELECT COUNT(*) AS n FROM site_${table}_${side}`))[0]?.n ?? 0;
  return Promise.all(cluster.nodes.map(async (node) => (await countOn(node, "a")) + (await countOn(node, "b"))));
}

async function moveToDisk() {
  for (const table of ["documents", "stored", "words"]) {
    for (const node of cluster.nodes)
      for (const side of ["a", "b"]) await node.sql(`FLUSH RAMCHUNK site_${table}_${side}`);
  }
}

it("a run that fails at any statement shows nothing, and the next one tidies up", async () => {
  for (const [mode, expected] of [
    ["update", "new,new,new,new,old,old / new,old,tea"],
    ["rebuild", "new,new,new,new / new,tea"],
  ]) {
    await build(cluster.url, edition("old", 6));
    await moveToDisk();
    const earlier = await contents();
    const documents = edition("new", 4).map((document) => ({ ...document, updateMode: "index" }));
    let failures = 0;
    for (let done = false; !done; ) {
      let writes = 0;
      const cutLate = () => (++writes > failures ? "cut" : "pass");
      done = await throughRelay(cutLate, (url) => build(url, documents, { mode })).catch(({ code }) =>
        assert.equal(code, "server-failed"),
      );
      assert.equal(await contents(), done ? expected : earlier, `${mode}, cut after ${failures++}`);
    }
    assert.ok(failures > 10);
    const { documents: count } = await build(cluster.url, [], { mode: "update" });
    for (const table of ["documents", "stored"]) {
      const [first, second] = await rowCounts(table);
      assert.ok(first > 0 && second > 0 && first + second === count, `${table}: ${first} and ${second}`);
    }
  }
});

it("a node that stops in the middle of the upload is an error, and all commits outlast a crash", async () => {
  await build(cluster.url, edition("old", 6));
  await moveToDisk();
  await build(cluster.url, edition("newer", 2), { mode: "update" });
  const earlier = await contents();
  const stopLate = (statement) => statement.startsWith("REPLACE INTO site_words") && cluster.nodes[1].stop();
  await using(cluster.url, async (index) => {
    const run = throughRelay(stopLate, (url) => build(url, edition("newest", 4), { mode: "update" }));
    await assert.rejects(run, { code: "server-failed" });
    await assert.rejects(index.search("tea"), { code: "server-failed" });
  });
  await cluster.nodes[0].stop();
  await Promise.all(cluster.nodes.map((node) => node.start()));
  assert.equal(await contents(), earlier);
  await build(cluster.url, edition("newest", 4), { mode: "update" });
  assert.equal(await contents(), "newest,newest,newest,newest,old,old / newest,old,tea");
});

it("gives more hits and facet values than Sphinx's default of 1,000", async () => {
  const documents = Array.from({ length: 2500 }, (_, number) =>
    page(`${number % 1200}/${number}`, "", "tea", { price: -number }),
  );
  await build(cluster.url, documents);
  await using(cluster.url, async (index) => {
    const options = { sort: [{ property: "price" }], offset: 2498, facets: ["swishfolder"], facetLimit: 5000 };
    const { total, hits, facets } = await index.search("tea", options);
    assert.deepEqual([total, hits.map(({ path }) => path)], [2500, ["1/1", "0/0"]]);
    assert.deepEqual(
      [facets.swishfolder.length, facets.swishfolder.reduce((sum, { count }) => sum + count, 0)],
      [1200, 2500],
    );
  });
});

it("the lock of another host stands until it has not been renewed for five minutes", async () => {
  const claim = (age) =>
    cluster.nodes[0].sql(
      `REPLACE INTO site_state (id, note, renewed) VALUES (2, '7-1-1-a@far.test.claim', ${Math.floor(Date.now() / 1000) - age})`,
    );
  const stalled = await updateIndex(cluster.url);
  await claim(0);
  await assert.rejects(stalled.commit(), { code: "index-locked", message: /took over/ });
  await assert.rejects(build(cluster.url), { code: "index-locked", message: /process 7 on far\.test/ });
  await claim(301);
  await build(cluster.url, SITE.slice(0, 4));
});

it("refuses a URL with other nodes, a node that has lost its data, and a document that is too large", async () => {
  await assert.rejects(openIndex(urlOf(cluster.nodes.slice(0, 1))), { message: /built on 2 nodes/ });
  await assert.rejects(build(urlOf(cluster.nodes.toReversed())), { message: /must be node [12], as it was before/ });
  await assert.rejects(build(cluster.url.replace(/site$/, "other")), { message: /sphinx-config/ });
  const wordy = { path: "wordy.txt", body: `${"a".repeat(35)} `.repeat(400_000) };
  await assert.rejects(build(cluster.url, [wordy]), { code: "unsupported", message: /'wordy.txt' is too large/ });
  const [{ note }] = await cluster.nodes[0].sql("SELECT note FROM site_state WHERE id = 1");
  await build(cluster.url, edition("later", 2), { mode: "update" });
  await cluster.nodes[0].sql(`REPLACE INTO site_state (id, note) VALUES (1, '${note}')`);
  await assert.rejects(openIndex(cluster.url), { code: "index-damaged", message: /out of step/ });
  await build(cluster.url, SITE.slice(0, 4));
  await cluster.nodes[1].sql("TRUNCATE RTINDEX site_state");
  await assert.rejects(openIndex(cluster.url), {
    code: "index-damaged",
    message: new RegExp(`:${cluster.nodes[1].port}\\. `),
  });
  await assert.rejects(updateIndex(cluster.url), { code: "index-damaged" });
  await build(cluster.url, SITE.slice(0, 1));
  assert.deepEqual(await found(cluster.url, "tea"), [SITE[0].path]);
});
