import assert from "node:assert/strict";
import { test } from "node:test";
import { built, indexOf, open, page, ranked } from "./support.js";

const filler = (count) => " lorem".repeat(count);

/** Ties go by path, so the winner gets the later one. */
async function assertAbove(winner, loser, query, { directives, options } = {}) {
  const index = await indexOf({ "1-loser": loser, "2-winner": winner, other: "nothing here" }, directives);
  assert.deepEqual(await ranked(index, query, options), ["2-winner", "1-loser"]);
}

async function assertTie(one, other, query, directives) {
  const { hits } = await (await indexOf({ one, other }, directives)).search(query);
  assert.deepEqual(
    hits.map((hit) => hit.rank),
    [1000, 1000],
  );
}

test("more occurrences, shorter documents and rarer words rank higher", async () => {
  await assertAbove("moon moon sun", "moon sun sun", "moon");
  await assertAbove("moon", `moon${filler(20)}`, "moon");
  const index = await indexOf({ a: "common", b: "common", c: "common", d: "rare" });
  assert.deepEqual(await ranked(index, "common or rare"), ["d", "a", "b", "c"]);
  assert.deepEqual(await ranked(index, "common or rare", { rankScheme: "frequency" }), ["a", "b", "c", "d"]);
});

test("a title outranks a heading, a heading emphasis, and emphasis plain text", async () => {
  const index = await indexOf({
    a: page({ title: "sun", body: "moon star" }),
    b: page({ title: "sun", body: "<em>moon star</em>" }),
    c: page({ title: "sun", body: "<h2>moon star</h2>" }),
    d: page({ title: "moon star", body: "sun" }),
  });
  for (const query of ["moon", "mo*", '"moon star"', "moon star", "moan~"]) {
    assert.deepEqual(await ranked(index, query), ["d", "c", "b", "a"], query);
  }
});

test("a long body does not drown a title", async () => {
  await assertAbove(page({ title: "moon", body: filler(500) }), page({ body: `moon${filler(200)}` }), "moon");
});

test("MetaNamesRank raises and lowers a field", async () => {
  const [tagged, plain] = [page({ meta: { key: "moon" }, body: "sun" }), page({ meta: { key: "sun" }, body: "moon" })];
  await assertAbove(tagged, plain, "key=moon or moon", { directives: "MetaNamesRank 5 key" });
  await assertAbove(plain, tagged, "key=moon or moon", { directives: "MetaNamesRank -5 key" });
});

test("EmphasizeComments and EmphasizeMetaTags make those words count more", async () => {
  const plain = "<body>moon sun</body>";
  const commented = "<body><!-- moon --> sun</body>";
  await assertTie(commented, plain, "moon", "IndexComments yes");
  await assertAbove(commented, plain, "moon", { directives: "IndexComments yes\nEmphasizeComments yes" });
  const tagged = page({ meta: { keywords: "moon" }, body: "sun" });
  await assertTie(tagged, plain, "moon", "EmphasizeMetaTags no");
  await assertAbove(tagged, plain, "moon", { directives: "EmphasizeMetaTags yes" });
});

test("words that stand close together rank higher", async () => {
  const apart = (gap) => `full${filler(gap)} moon${filler(10 - gap)}`;
  const index = await indexOf({ a: apart(10), b: apart(3), c: apart(1), d: apart(0) });
  for (const query of ["full moon", "moon full", "full or moon"]) {
    assert.deepEqual(await ranked(index, query), ["d", "c", "b", "a"]);
  }
  assert.deepEqual(await ranked(index, "full moon", { limit: 1 }), ["d"]);
});

test("a word as typed outranks its neighbours in spelling", async () => {
  await assertAbove("planet", "planets", "planet~");
});

test("in a simple query, plain words only raise the rank", async () => {
  await assertAbove("perl faq", "perl cgi", "+perl faq absent", { options: { syntax: "simple" } });
});

test("the best match has rank 1000 on every page and in every order", async () => {
  const index = await indexOf({ a: `moon${filler(900)}`, b: "moon sun", c: "moon moon" });
  const { hits } = await index.search("moon");
  assert.equal(hits[0].rank, 1000);
  assert.ok(hits[1].rank < 1000 && hits[2].rank < hits[1].rank && hits[2].rank >= 1);
  assert.deepEqual((await index.search("moon", { offset: 1, limit: 1 })).hits, [hits[1]]);
  assert.deepEqual((await index.search("moon", { sort: [{ property: "swishdocpath" }], limit: 1 })).hits, [hits[2]]);
  const ascending = await index.search("moon", { sort: [{ property: "swishrank" }] });
  assert.deepEqual(ascending.hits, hits.toReversed());
  const negative = await index.search("not sun");
  assert.deepEqual(
    negative.hits.map((hit) => hit.rank),
    [1000, 1000],
  );
});

test("rarity is judged over all the indexes searched", async () => {
  const first = await built({ a: "moon", b: "sun" });
  const second = await built({ c: "moon", d: "moon", e: "moon" });
  const index = await open(first, second);
  assert.deepEqual(await ranked(index, "moon or sun"), ["b", "a", "c", "d", "e"]);
  assert.deepEqual(await ranked(index, "moon or sun", { indexes: [first] }), ["a", "b"]);
});

test("ranks and ties do not depend on the number of workers", async () => {
  const documents = Array.from({ length: 600 }, (_, number) => ({
    path: `page${(number * 7919) % 600}`,
    body: `${"moon ".repeat(1 + (number % 3))}${number % 5 === 0 ? "sun" : ""}${filler(3000)}`,
  }));
  const rankings = [];
  for (const options of [{ jobs: 1 }, { jobs: 3, memoryMegabytes: 16 }]) {
    const index = await open(await built(documents, "", options));
    const { hits } = await index.search("moon or sun", { limit: 150, rawRanks: true });
    rankings.push(hits.map(({ path, rank }) => `${path} ${rank}`));
  }
  assert.equal(rankings[0].length, 150);
  assert.deepEqual(rankings[1], rankings[0]);
});
