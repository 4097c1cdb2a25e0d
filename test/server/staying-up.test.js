import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { copyFileSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { scratch } from "../support/scratch.js";
import { buildIndex, eventually, page, serve, TEA_SITE } from "./serving.js";

const edition = (count) => Array.from({ length: count }, (_, number) => page(`/${number}.html`, "Tea", "tea"));

function publish(index, bytes) {
  writeFileSync(`${index}.new`, bytes);
  renameSync(`${index}.new`, index);
}

test("it follows updates and replacements, and keeps its snapshot through bad files", async (context) => {
  const index = buildIndex(edition(1));
  const server = await serve(["-f", index, "--threads", "2"]);
  context.after(() => server.stop());
  const total = async () => (await server.search({ q: "tea" })).total;
  const health = async (expected) =>
    eventually(async () => (await server.request("/healthz")).json.status === expected);

  let isOver = false;
  const statuses = new Set();
  const visitors = Array.from({ length: 4 }, async () => {
    while (!isOver) statuses.add((await server.request("/?q=tea")).status);
  });
  try {
    buildIndex(edition(2), { index, flags: ["-u"] });
    await eventually(async () => (await total()) === 2);
    buildIndex(edition(3), { index });
    await eventually(async () => (await total()) === 3);

    const whole = readFileSync(index);
    const spoilers = [
      () => publish(index, "not an index"),
      () => publish(index, whole.subarray(0, whole.length / 2)),
      () => renameSync(index, `${index}.away`),
    ];
    for (const spoil of spoilers) {
      spoil();
      await health("stale");
      assert.ok((await total()) >= 2);
      publish(index, whole);
      await health("ok");
    }
  } finally {
    isOver = true;
    await Promise.all(visitors);
  }
  assert.deepEqual([...statuses], [200]);
  assert.match(server.output(), /Warning: Keeping to the last good snapshot/);

  copyFileSync(buildIndex(edition(4)), index);
  await eventually(async () => (await total()) === 4);
});

/** An index that opens, but whose stored text is damaged. */
function damagedWithin(title) {
  const noise = Array.from({ length: 2000 }, (_, seed) => createHash("sha256").update(`${seed}`).digest("base64url"));
  const documents = [page("/a.html", title, `tea ${noise.join("").replace(/[-_]/g, "")}`)];
  const bytes = readFileSync(buildIndex(documents, { flags: ["--store-text"] }));
  return bytes.fill(0x55, bytes.length >> 1, (bytes.length >> 1) + 100);
}

test("damage that only a search meets falls back on the snapshot before, and holds back no other index", async (context) => {
  const index = buildIndex([page("/a.html", "Old", "tea")]);
  const sliced = buildIndex(edition(3), { index: join(scratch(), "sliced"), flags: ["--slices", "2"] });
  const server = await serve(["-f", sliced, index, "--threads", "1"]);
  context.after(() => server.stop());
  const titles = async () => (await server.search({ q: "tea" })).hits.map(({ title }) => title).sort();
  const health = async () => (await server.request("/healthz")).json.status;

  for (const slicedCount of [4, 5]) {
    publish(index, damagedWithin("New"));
    buildIndex(edition(slicedCount), { index: sliced, flags: ["-u"] });
    await eventually(async () => {
      const [first, ...others] = await titles();
      assert.equal(first, "Old");
      return others.length === slicedCount && (await health()) === "stale";
    });
  }
  assert.match(server.output(), /last good snapshot of "site": .* fails its checksum/);

  renameSync(sliced, `${sliced}.away`);
  buildIndex([page("/a.html", "Mended", "tea")], { index });
  await eventually(async () => (await titles()).join() === "Mended,Tea,Tea,Tea,Tea,Tea");
  assert.equal(await health(), "stale");
  renameSync(`${sliced}.away`, sliced);
  await eventually(async () => (await health()) === "ok");
});

test("a costly query does not hold up the others, even on one thread, and meets the time limit", async (context) => {
  const words = (seed) => Array.from({ length: 2000 }, (_, count) => `w${(seed * 31 + count * 7) % 9973}`).join(" ");
  const index = buildIndex(
    Array.from({ length: 300 }, (_, seed) => page(`/${seed}.html`, `Title${seed}`, words(seed))),
  );
  const server = await serve(["-f", index, "--threads", "1", "--time-limit", "1500"]);
  context.after(() => server.stop());
  const q = Array.from({ length: 60 }, (_, count) => `"w* w* w* w${count + 1}*"`).join(" or ");
  let refusal;
  const costly = server.search({ q }).then(({ error }) => {
    refusal = error ?? {};
  });
  let answeredMeanwhile = 0;
  while (refusal === undefined) if ((await server.search({ q: "title7" })).total === 1) answeredMeanwhile++;
  await costly;
  assert.equal(refusal.code, "query-too-costly");
  assert.ok(answeredMeanwhile > 2, `${answeredMeanwhile} were answered: ${refusal.message}`);
});

test("SIGTERM lets a request under way finish, and takes no more", async () => {
  const server = await serve(["-f", buildIndex(TEA_SITE)]);
  const socket = connect(new URL(server.origin).port, "127.0.0.1");
  await once(socket, "connect");
  socket.write("GET /api/search?q=milk HTTP/1.1\r\nHost: localhost\r\n");
  await server.search({ q: "tea" });
  const stopped = server.stop();
  await eventually(() =>
    server.request("/healthz").then(
      () => false,
      () => true,
    ),
  );
  socket.write("\r\n");
  assert.match(await text(socket), /^HTTP\/1.1 200.*"total":25/s);
  assert.equal(await stopped, 0);
});
