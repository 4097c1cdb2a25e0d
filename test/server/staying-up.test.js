import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { copyFileSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { buildIndex, eventually, page, serve, TEA_SITE } from "./serving.js";

const edition = (count) => Array.from({ length: count }, (_, number) => page(`/${number}.html`, "Tea", "tea"));

function publish(index, bytes) {
  writeFileSync(`${index}.new`, bytes);
  renameSync(`${index}.new`, index);
}

test("it follows updates and replacements, and keeps its snapshot through bad files", async (context) => {
  const index = buildIndex(edition(1));
  const server = await serve(["-f", index, "--threads", "2", "--time-limit", "60000"]);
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

test("damage that only a search meets falls back on the snapshot before", async (context) => {
  const noisy = (title) => [page("/a.html", title, `tea ${randomBytes(60_000).toString("base64")}`)];
  const flags = ["--store-text"];
  const index = buildIndex(noisy("Old"), { flags });
  const server = await serve(["-f", index, "--threads", "1", "--time-limit", "60000"]);
  context.after(() => server.stop());
  const bytes = readFileSync(buildIndex([...noisy("New"), page("/b.html", "Other", "coffee")], { flags }));
  publish(index, bytes.fill(0x55, bytes.length * 0.1, bytes.length * 0.9));
  await eventually(async () => {
    assert.equal((await server.search({ q: "tea" })).hits[0].title, "Old");
    return (await server.request("/healthz")).json.status === "stale";
  });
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
  const server = await serve(["-f", buildIndex(TEA_SITE), "--time-limit", "60000"]);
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
