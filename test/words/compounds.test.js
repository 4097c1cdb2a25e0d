import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { loadSettings } from "../../dist/src/config/load-settings.js";
import { createWordRules } from "../../dist/src/words/create-word-rules.js";
import { parserFor } from "../parsing/parse.js";
import { found, indexOf, ranked } from "../search/support.js";
import { fuzzing } from "../support/fuzz.js";
import { FILLER, marked, wordIndex } from "./support.js";

/** A text, the queries that find it, and those that do not. */
const CASES = [
  [
    "call openSluiceGate now",
    ["opensluicegate", "OpenSluiceGate", "sluice", '"sluice gate"', "openSlu*", "openslu*"],
    ["sluicegates2"],
  ],
  ["an HTTPServer, IOError and Base64Reader", ["http", "server", "error", "base64", "httpserver"], ["base"]],
  ["URLs and IPv6", ["url", "ipv6"], ["ls", "pv6"]],
  ["set MIN_LOCK_DEPTH", ["MIN_LOCK_DEPTH", "min_lock_depth", "minLockDepth", "lock_depth", "depth"], []],
  ["java.util.ArrayList.add", ["arraylist", "util.ArrayList", "arraylist.add", '"util arraylist add"'], []],
  ["release v3.10.2.", ["3.10.2", "v3.10.2", "3.10"], ["3.10.20", "3102", "3.2.10"]],
  ["python3.11", ["python", "python3", "3.11"], []],
  ["in C++, or F#.", ["c++", "F#", "c"], ["c#", "f++"]],
  ["plain C", ["c"], ["C++"]],
  ["run with --dry-run or -q", ["--dry-run", "dryrun", "dry-run", "-q", "zzz -q"], ["--wet-dock"]],
  ["pass -Wextra", ["-Wextra"], ["pass -Wextra"]],
  ["Node.js and UTF-8", ["nodejs", "node.js", "node", "utf8"], []],
  ["we use JavaScript every day", ['"use javascript every day"', '"use JavaScript every"'], ['"use javascript day"']],
  ["we use javascript every day", ['"use JavaScript every day"', "JavaScript"], []],
  ["ahoy⚓🐟 👍🏽 🇮🇸🇳🇴 ❤️", ["⚓", "🐟", "ahoy", "👍", "🇮🇸", "🇳🇴", "❤"], ["🇸🇳", "⛵"]],
  ["the weir¹² and 5 m²", ["weir", "m2"], []],
  ["a light-\nship and a pilot-\r\n   boat", ["lightship", "pilotboat", '"light ship"', '"a lightship and"'], []],
  ["as groff breaks a light\u2010\nhouse", ["lighthouse"], []],
  ["the end of a har-\n\n\fbour page", ["harbour"], []],
  ["one-\n\ntwo, and pre- and post-war", ["postwar"], ["onetwo", "preand"]],
  ["a quay\u00ad\nside walk", ["quayside"], ["side"]],
  ["Hawaiʻi and the Qurʾān", ["hawaii", "Hawaiʻi", "quran"], []],
  ["una col·lecció", ["colleccio", "col·lecció"], []],
  ["דובר צה״ל", ["צהל", "צה״ל"], []],
  ["slip\u200bway", ["slipway", "slip", "way"], []],
  ["古い桟\n橋を渡\u200bる", ["桟橋", "渡る"], []],
  ["오래된 등\n대", ["등대"], []],
  [`${"knot.".repeat(400)}bowline`, ["bowline"], []],
];

for (const [text, finding, missing] of CASES) {
  test(`the words of ${JSON.stringify(text.slice(0, 40))}`, async () => {
    const index = await wordIndex({ "a.txt": text });
    for (const query of finding) assert.deepEqual(await found(index, query), ["a.txt"], query);
    for (const query of missing) assert.deepEqual(await found(index, query), [], query);
  });
}

test("a name as typed outranks its parts, and its other spellings", async () => {
  const index = await wordIndex({
    "parts.txt": "min lock depth, verbose, init",
    "camel.txt": "minLockDepth",
    "typed.txt": `MIN_LOCK_DEPTH --verbose __init__${FILLER}`,
    "other.txt": FILLER,
  });
  for (const query of ["MIN_LOCK_DEPTH", "--verbose", "__init__"])
    assert.equal((await ranked(index, query))[0], "typed.txt", query);
  assert.equal((await ranked(index, "minLockDepth"))[0], "camel.txt");
});

test("a name that no document has is sought by its parts", async () => {
  const index = await wordIndex({ "a.txt": "the depth of the lock", "b.txt": "nothing" });
  assert.deepEqual(await found(index, "MAX_LOCK_DEPTH"), ["a.txt"]);
});

test("snippets mark a compound or its part, and show cut text joined", async () => {
  const index = await wordIndex({ "a.txt": "openSluiceGate in C++, a light-\nship, 古い桟\n橋" });
  assert.equal(await marked(index, "sluice c++"), "open[Sluice]Gate in [C++], a light-ship, 古い桟橋");
  assert.equal(
    await marked(index, "opensluicegate lightship 桟橋"),
    "[openSluiceGate] in C++, a [light-ship], 古い[桟橋]",
  );
});

test("CompoundWords and JoinLines each work alone, under Swish-e's syntax", async () => {
  const documents = { "a.txt": "openSluice, a light-\nship and a pilot-boat" };
  const finds = async (index) => {
    const queries = ["sluice", "lightship", "pilotboat"];
    return Promise.all(queries.map(async (query) => (await index.search(query)).total));
  };
  assert.deepEqual(await finds(await indexOf(documents, "")), [0, 0, 0]);
  assert.deepEqual(await finds(await indexOf(documents, "CompoundWords yes")), [1, 0, 1]);
  assert.deepEqual(await finds(await indexOf(documents, "JoinLines yes")), [0, 1, 0]);
});

test("Swish-e's word directives apply to each part", async () => {
  const directives = "IgnoreWords of\nMinWordLimit 2\nBuzzwords a/b\nWordCharacters abcdefghijklmnopqrstuvwxyz_";
  const index = await wordIndex({ "a.txt": "portOfCall x a/b dry_dock" }, directives);
  for (const query of ['"port call"', "portofcall", "a/b", "dry_dock"])
    assert.deepEqual(await found(index, query), ["a.txt"], query);
  for (const query of ["of", "x", "dock"]) assert.deepEqual(await found(index, query), [], query);
});

const PIECES =
  "a¦Boats¦tideTable¦URL¦x1¦2¦fifteenlettered¦sixteenbytesword¦É¦e\u0301¦мир¦東京¦ｶﾞ¦한국¦⚓¦🇮🇸¦³¦\u00ad¦\u200b¦-¦-¦\u2010¦.¦_¦++¦#¦ ¦\n¦\n¦\r\n¦\f¦,";
const TEXT = fc
  .array(fc.constantFrom(...PIECES.split("¦")), { maxLength: 14, size: "max" })
  .map((pieces) => pieces.join(""));

const NAMES = fc.string({ unit: fc.constantFrom(..."abbsAB12..--__+#"), maxLength: 14, size: "max" });

for (const directives of [
  "Language en\nFoldAccents yes\nCompoundWords yes\nJoinLines yes",
  "JoinLines yes",
  "CompoundWords yes\nMaxWordLimit 12",
]) {
  test(`the kernel splits text as snippets do, under ${directives.replaceAll("\n", ", ")}`, () => {
    const parse = parserFor(directives);
    // This directive changes nothing here, but keeps the kernel from taking compounds apart by itself.
    const parseSlowly = parserFor(`${directives}\nBumpPositionCounterCharacters |`);
    const rules = createWordRules(loadSettings({ text: directives }).schema.words);
    const placed = (words) => words.map(({ word, position }) => `${word}@${position}`);
    const same = (text) => {
      const tokens = rules.split(text);
      const { occurrences } = parse(text, "text");
      assert.deepEqual(placed(occurrences.filter(({ field }) => field === "swishdefault")), placed(tokens));
      const spellings = (all) =>
        all
          .filter(({ field }) => "=~".includes(field))
          .map(({ word }) => word)
          .sort();
      assert.deepEqual(spellings(occurrences), spellings(parseSlowly(text, "text").occurrences));
      assert.ok(tokens.every(({ start, end }) => start >= 0 && start < end && end <= text.length));
    };
    fc.assert(fc.property(fc.oneof(TEXT, NAMES), same), fuzzing(1500));
  });
}

test("any text finds itself as a phrase", async () => {
  const texts = fc.sample(TEXT, { ...fuzzing(1), numRuns: 150 }).map((text) => text.replace(/[\r\n\f]/g, " "));
  const index = await wordIndex(texts.map((text, number) => ({ path: `${number}.txt`, body: `from ${text} till` })));
  for (const [number, text] of texts.entries())
    assert.ok((await found(index, `"from ${text} till"`)).includes(`${number}.txt`), JSON.stringify(text));
});
