import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { forEachKey, NAMES, wordsOfName } from "../../dist/src/model/whole-names.js";
import { fuzzing } from "../support/fuzz.js";
import { parserFor } from "./parse.js";

const parse = parserFor("RankByName yes");
const namesIn = (body) =>
  parse(body)
    .occurrences.filter(({ field, word }) => field === NAMES && word !== "doc 2")
    .map(({ word }) => word);

test("a name's strength adds up over its kinds, and a dotted name is known by its ends", () => {
  assert.deepEqual(namesIn('<title>git-log</title><h1 id="log">Log</h1>'), ["git 1", "gitlog 2", "log 5"]);
  assert.deepEqual(namesIn("<dl><dt>str os.path.join(a, b)<dt>--all, -a</dl>"), [
    ...["strospathjoin 2", "str 1", "ospathjoin 1", "join 1", "pathjoin 1"],
    ...["all 1", "a 1"],
  ]);
});

test("the kernel gives a name the keys that a query for it has", () => {
  const piece = fc.constantFrom(..."aB7 /.:+#_-!~éÄß東\u00a0\t", "LongerThanOneVector");
  const same = (pieces) => {
    const name = `k${pieces.join("")}`.slice(0, 100);
    const words = wordsOfName(name);
    const expected = new Set();
    forEachKey(words, (key) => expected.add(key));
    const parts = words.at(-1).split(/[.:]+/);
    for (const count of [1, 2]) if (parts.length > count) expected.add(parts.slice(-count).join(""));
    const keys = namesIn(`<p id="${name}">text`).map((term) => term.split(" ")[0]);
    assert.deepEqual(keys, [...expected]);
  };
  fc.assert(fc.property(fc.array(piece, { minLength: 1, maxLength: 20 }), same), fuzzing(1000));
});
