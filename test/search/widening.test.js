import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { buildIndex, openIndex } from "../../dist/src/index.js";
import { scratch } from "../support/scratch.js";

const texts = { a: "telescopes magnify", b: "tele lens", c: "tell the harbour", d: "harbourmaster telegram" };

for (const preset of [undefined, "site"]) {
  test(`prefix and fuzzy widen the words that are sought, ${preset ? "with" : "without"} the preset`, async () => {
    const location = join(scratch(), "index");
    const documents = Object.entries(texts).map(([path, body]) => ({ path, body }));
    await buildIndex(location, documents, { preset });
    const index = await openIndex(location);
    const found = async (query, options) =>
      (await index.search(query, { syntax: "simple", defaultOperator: "and", ...options })).hits.map(
        ({ path }) => path,
      );

    const longer = await found("tele", { prefix: true });
    assert.deepEqual([longer[0], longer.toSorted()], ["b", ["a", "b", "d"]]);
    assert.deepEqual(await found("harb teleg", { prefix: true }), ["d"]);
    assert.deepEqual(await found("harbour tel", { prefix: "last" }), ["c"]);
    assert.deepEqual(await found("tele ", { prefix: "last" }), ["b"]);
    assert.deepEqual(await found("teleg -harbour", { prefix: true }), ["d"]);
    assert.deepEqual(await found('"tele magnify"', { prefix: true }), []);

    assert.deepEqual(await found("tell"), ["c"]);
    assert.deepEqual(await found("tell", { fuzzy: true }), ["c", "b"]);
    assert.deepEqual(await found("magnefy telesc", { fuzzy: true, prefix: "last" }), ["a"]);
    await assert.rejects(index.search("tele", { prefix: "first" }), { code: "usage" });
    await index.close();
  });
}
