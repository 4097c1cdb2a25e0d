import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { loadSettings } from "../../dist/src/config/load-settings.js";
import { createWordRules } from "../../dist/src/words/create-word-rules.js";
import { CharacterClass, MAX_RUN_BYTES } from "../../dist/src/words/word-rules.js";

const ALPHANUMERIC = "abcdefghijklmnopqrstuvwxyz0123456789";

function rulesOf(text = "", changes = {}) {
  return createWordRules({ ...loadSettings({ text }).schema.words, ...changes });
}

function wordsOf(text, configuration) {
  return rulesOf(configuration)
    .split(text)
    .map((token) => token.word)
    .join(" ");
}

for (const [what, text, expected, configuration] of [
  ["punctuation splits", "Don't re-index_it, 3.14", "don t re index it 3 14"],
  ["case folds fully", "Straße STRASSE ẞ ΟΔΟΣ οδος", "strasse strasse ss οδοσ οδοσ"],
  ["the Turkish i is one letter", "İstanbul ISPARTA ısparta", "istanbul isparta isparta"],
  ["ligatures and wide letters normalise", "ﬁnal Ｓｗｉｓｈ 𝐁old", "final swish bold"],
  ["a trade mark is no part of its word", "Java™ Acme®", "java acme"],
  ["fractions read as their digits", "1½ cups", "1 1 2 cups"],
  ["circled and lowered digits are digits", "① H₂O", "1 h2o"],
  ["soft hyphens and joiners vanish", "hy\u00adphen\u2060ation می\u200cروم", "hyphenation میروم"],
  ["a zero-width or no-break space splits", "one\u200btwo\u00a0three", "one two three"],
  ["marks stay in their word", "हिन्दी naïve", "हिन्दी naïve"],
  ["emoji are no words", "good👍🏽job ❤️", "good job"],
  ["Chinese gives pairs", "北京大学", "北京 京大 大学 学"],
  ["scripts part where spacing does", "Linux内核2", "linux 内核 核 2"],
  ["half-width kana widen", "ﾃﾞｰﾀ", "デー ータ タ"],
  ["the repeat mark joins", "人々。", "人々 々"],
  ["jamo compose", "한국".normalize("NFD"), "한국 국"],
  ["radicals from a PDF are their ideographs", "⼤学", "大学 学"],
  ["Thai gives pairs", "ไทย", "ไท ทย ย"],
  ["lengths count characters", "é éé 𐐀𐐀 ééé", "éé 𐐨𐐨", "MinWordLimit 2\nMaxWordLimit 2"],
  ["lengths spare unspaced pairs", "ab 東京", "東京 京", "MinWordLimit 3"],
  ["a-z stands for all letters", "café-Москва 東", "café-москва 東", `WordCharacters ${ALPHANUMERIC}-`],
  ["a shorter list is exact", "abécd 東 abñ", "abé ab", "WordCharacters abé"],
  [":ascii7: spares other scripts", "Ærø Łódź straße й", "aero lodz strasse й", "TranslateCharacters :ascii7:"],
  ["translation sees ß", "Straße", "strase", "TranslateCharacters ß s"],
  ["translations add up", "a_é", "axe", "TranslateCharacters _ x\nTranslateCharacters :ascii7:"],
  ["stop words fold", "DASS daß über Uber", "uber", "IgnoreWords daß ÜBER"],
  ["curly quotes free a buzzword", "“C++” c++x", "c++ c x", "Buzzwords c++"],
  ["Russian stems", "книгами книги", "книг книг", "FuzzyIndexingMode Stemming_ru"],
  ["a word with no sound code stays", "Москва 42", "москва 42", "FuzzyIndexingMode Metaphone"],
]) {
  test(what, () => assert.equal(wordsOf(text, configuration), expected));
}

test("a run past the limit is dropped whole", () => {
  const word = "é".repeat(MAX_RUN_BYTES / 2);
  assert.equal(wordsOf(`${word}\u00ad ${word}x`, "MaxWordLimit 5000"), word);
});

test("tokens say where they stand in the text", () => {
  const text = "Hy\u00adphen 東京 tcp/ip,udp";
  const spans = rulesOf("Buzzwords c++")
    .split(text)
    .map(({ start, end }) => text.slice(start, end));
  assert.deepEqual(spans, ["Hy\u00adphen", "東京", "京", "tcp", "ip", "udp"]);
});

test("words that IgnoreLimit found are dropped after stemming", () => {
  const rules = rulesOf("UseStemming yes", { frequentWords: ["run"] });
  assert.deepEqual(rules.splitQuery("running").dropped, [{ word: "running", reason: "stop-word" }]);
  assert.deepEqual(rules.analyseRun("Runs").words, []);
});

test("a query keeps alternatives, patterns and lone characters apart", () => {
  const rules = rulesOf("FuzzyIndexingMode DoubleMetaphone\nIgnoreWords the\nMinWordLimit 2");
  const { terms, dropped } = rules.splitQuery("the Smith x foo-Ba* 東京都* 犬", { wildcards: true });
  assert.deepEqual(
    terms.map(({ words, match, position }) => `${position} ${words.join("|")} ${match}`),
    ["1 SM0|XMT exact", "2 F exact", "3 ba* pattern", "4 東京 exact", "5 京都 exact", "7 犬 prefix"],
  );
  assert.deepEqual(dropped, [
    { word: "the", reason: "stop-word" },
    { word: "x", reason: "shape" },
  ]);
});

test("stop words and length limits keep the ASCII short cut", () => {
  const { plainAscii } = rulesOf(`IgnoreWords the für\nMinWordLimit 2\nWordCharacters ${ALPHANUMERIC}.`);
  assert.deepEqual(plainAscii, { minLength: 2, maxLength: 40, exceptions: ["the"] });
});

const CONFIGURATIONS = [
  "",
  "IgnoreWords a ab\nMinWordLimit 2\nMaxWordLimit 4",
  `WordCharacters ${ALPHANUMERIC}.-\nIgnoreFirstChar .-\nIgnoreLastChar .\nBumpPositionCounterCharacters |.`,
  "WordCharacters abé1",
  "Buzzwords a+ ab b.1\nIgnoreLastChar .\nBumpPositionCounterCharacters |",
  "TranslateCharacters -b a.\nIgnoreNumberChars 1",
  "TranslateCharacters :ascii7:\nFuzzyIndexingMode DoubleMetaphone",
  "UseWords a ab",
  "IgnoreAllV yes\nIgnoreSame 2",
];
const anyRules = fc.constantFrom(...CONFIGURATIONS.map((text) => rulesOf(text)));
const anyText = fc.string({
  unit: fc.constantFrom(..."aAbBs1  .-|+éÉñßİΣς½ﬁ™\u00ad東が한ﾃﾞกำ𠮷", "ก่"),
  maxLength: 24,
});
const seeded = { seed: 20, numRuns: 3000 };

function placed(tokens) {
  return tokens.map(({ word, position }) => `${word}@${position}`);
}

/** What the contract tells an indexer to do with `classify`, `analyseRun`, `foldUnspaced` and `plainAscii`. */
function splitByContract(rules, text) {
  const characters = [...text].filter((one) => rules.classify(one.codePointAt(0)) !== CharacterClass.ignorable);
  const classes = characters.map((one) => rules.classify(one.codePointAt(0))).join("");
  const tokens = [];
  let position = 0;
  for (const { 0: kinds, index } of classes.matchAll(/2|3+|[56]+/g)) {
    const run = characters.slice(index, index + kinds.length).join("");
    const lower = run.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
    const plain = /^[a-z0-9]+$/.test(lower) && rules.plainAscii;
    if (kinds === "2") {
      position++;
    } else if (kinds[0] !== "3") {
      const folded = [...(kinds.includes("6") ? rules.foldUnspaced(run) : run)];
      for (const [at, one] of folded.entries())
        tokens.push({ word: one + (folded[at + 1] ?? ""), position: ++position });
    } else if (
      plain &&
      run.length >= plain.minLength &&
      run.length <= plain.maxLength &&
      !plain.exceptions.includes(lower)
    ) {
      tokens.push({ word: lower, position: ++position });
    } else {
      const { words, gap } = rules.analyseRun(lower);
      for (const { word, step } of words) {
        position += step;
        tokens.push({ word, position });
      }
      position += gap;
    }
  }
  return tokens;
}

test("split equals the parts that an indexer uses", () => {
  fc.assert(
    fc.property(anyRules, anyText, (rules, text) => {
      assert.deepEqual(placed(rules.split(text)), placed(splitByContract(rules, text)));
    }),
    seeded,
  );
});

test("a text, as a query, matches itself at the same positions", () => {
  fc.assert(
    fc.property(anyRules, anyText, (rules, text) => {
      const indexed = new Set(placed(rules.split(text)));
      for (const { words, position } of rules.splitQuery(text).terms) {
        for (const word of words) assert.ok(indexed.has(`${word}@${position}`));
      }
    }),
    seeded,
  );
});

test("decomposed text gives the same words", () => {
  fc.assert(
    fc.property(anyRules, anyText, (rules, text) => {
      assert.deepEqual(placed(rules.split(text.normalize("NFD"))), placed(rules.split(text)));
    }),
    seeded,
  );
});

test("every character of the basic plane gives the same words when decomposed", () => {
  const rules = rulesOf();
  const differing = [];
  for (let code = 0xa0; code <= 0xffff; code++) {
    const text = `a${String.fromCharCode(code)}b`;
    const decomposed = text.normalize("NFD");
    if (decomposed === text) continue;
    if (placed(rules.split(text)).join() !== placed(rules.split(decomposed)).join()) differing.push(code.toString(16));
  }
  assert.deepEqual(differing, []);
});
