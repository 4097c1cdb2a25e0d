import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { built, found, open, ranked } from "../search/support.js";
import { scratch } from "../support/scratch.js";
import { FILLER, inLanguage, marked, WORDS, wordIndex } from "./support.js";

/** A language, a question, its answer, and a text with only the question's stop words. */
const QUESTIONS = [
  ["en", "How do I book a berth?", "Booking berths", "How do I? How do I do a?"],
  ["de", "Wo ist der Leuchtturm?", "Leuchtturm", "Wo ist der? Wo ist der?"],
  ["es", "¿Cuándo abre el puerto?", "Los puertos", "¿Cuándo? ¿El cuándo?"],
  ["fr", "Où puis-je amarrer mon bateau ?", "Les bateaux", "Où puis-je ? Est-ce mon ?"],
  ["ro", "Când se deschide portul?", "Un port", "Când se? Când?"],
  ["el", "Πού είναι ο φάρος;", "Φάροι", "Πού είναι ο;"],
  ["ar", "أين هي السفينة؟", "سفينة", "أين هي؟"],
  ["tr", "İzmir'in limanı nerede?", "İzmir limanları", "Nerede? Ali'in"],
  ["zh", "灯塔在哪里？", "这座灯塔很高", "他在哪里"],
  ["ja", "灯台はどこですか", "白い灯台がある", "どこですか"],
  ["ko", "등대는 어디에 있나요?", "하얀 등대가 보인다", "어디에"],
  ["th", "ประภาคารอยู่ที่ไหน", "ประภาคารสีขาว", "ที่ไหน"],
];

for (const [code, question, answer, decoy] of QUESTIONS) {
  test(`the stop words of a question find nothing: ${question}`, async () => {
    const documents = { "answer.html": inLanguage(code, answer), "decoy.html": inLanguage(code, decoy) };
    assert.deepEqual(await found(await wordIndex(documents), question), ["answer.html"]);
  });
}

test("stop words count alone, in quotes, in capitals, and without RankQuestions", async () => {
  const documents = { "a.txt": "to be or not to be", "b.txt": "the IT desk", "c.txt": "help" };
  const index = await wordIndex(documents);
  assert.deepEqual(await found(index, "to be or not"), ["a.txt"]);
  assert.deepEqual(await found(index, '"not to be" help'), ["a.txt", "c.txt"]);
  assert.deepEqual(await found(index, "IT help"), ["b.txt", "c.txt"]);
  assert.deepEqual(await found(index, "to help"), ["c.txt"]);
  assert.deepEqual(await found(index, "what is the help", { defaultOperator: "and" }), ["c.txt"]);
  assert.deepEqual(await found(await wordIndex(documents, "RankQuestions no"), "to help"), ["a.txt", "c.txt"]);
});

test("a stop word of a rare language is an ordinary word of the usual one", async () => {
  const english = Array.from({ length: 30 }, (_, number) => ({ path: `${number}.txt`, body: number ? "cast" : "die" }));
  const index = await wordIndex([...english, { path: "de.html", body: inLanguage("de", "Hafen") }]);
  assert.equal((await ranked(index, "die cast"))[0], "0.txt");
});

test("a question finds a page in its own language before that page's translation", async () => {
  const index = await wordIndex({ "en.html": inLanguage("en", "VHF 16"), "fr.html": inLanguage("fr", "VHF 16") });
  assert.deepEqual(await ranked(index, "what is VHF"), ["en.html", "fr.html"]);
  assert.deepEqual(await ranked(index, "qu'est-ce que la VHF"), ["fr.html", "en.html"]);
});

test("an abbreviation is not stemmed, so no translation gains by it", async () => {
  const index = await wordIndex({ "fr.html": inLanguage("fr", "HTTP"), "en.html": inLanguage("en", "HTTPS") });
  assert.deepEqual(await found(index, "https"), ["en.html"]);
});

test("words that are typed with a sign between them rank first where they stand together", async () => {
  for (const name of ["std::vector", "TCP/IP", "R&D", "i/o", "/etc/hosts", "crew@example.org"]) {
    const apart = name.split(/\W+/).reverse().join(" x ");
    const index = await wordIndex({ "apart.txt": `${apart} x ${apart}`, "name.txt": name + FILLER });
    assert.equal((await ranked(index, name))[0], "name.txt", name);
  }
});

test("a stop word that the index lacks is not respelled", async () => {
  const index = await wordIndex({ "a.html": inLanguage("de", "sich im Leuchtturm") }, "TolerateTypos yes");
  assert.equal((await index.search("finde ich Leuchturm", { suggest: true })).suggestion, "finde ich leuchtturm");
});

test("a word that the query repeats counts again, and the ending as typed breaks a tie", async () => {
  const index = await wordIndex({ "a.txt": "anchor", "b.txt": "chain", "c.txt": "sail", "d.txt": "sailing" });
  assert.deepEqual(await ranked(index, "anchor chain chain"), ["b.txt", "a.txt"]);
  assert.deepEqual(await ranked(index, "sailing"), ["d.txt", "c.txt"]);
});

test("an unspaced question is many words, unless it is quoted or required", async () => {
  const index = await wordIndex({ "both.txt": "渔船已经回到港口", "one.txt": "港口很安静", "none.txt": "口渴的船员" });
  assert.deepEqual(await ranked(index, "港口的渔船"), ["both.txt", "one.txt"]);
  assert.deepEqual(await found(index, "港口的渔船", { defaultOperator: "and" }), ["both.txt"]);
  for (const query of ['"港口的渔船"', "+港口的渔船"]) assert.deepEqual(await found(index, query), []);
  assert.deepEqual(await found(index, "船"), ["both.txt", "none.txt"]);
});

const TYPOS = {
  "a.txt": "the navigation lights of TideTableReader in 2024",
  "b.txt": "a night watch",
  "c.html": inLanguage("es", "la configuración"),
};

test("TolerateTypos searches the nearest words in place of an unknown one, and says which", async () => {
  const index = await wordIndex(TYPOS, "TolerateTypos yes");
  const corrections = {
    navigaton: "navigation",
    lihgts: "lights",
    tidetabelreader: "TideTableReader",
    configuracón: "configuración",
  };
  for (const [typo, word] of Object.entries(corrections)) {
    const { total, suggestion } = await index.search(typo, { suggest: true });
    assert.deepEqual([total, suggestion], [1, word]);
    assert.ok((await marked(index, typo)).includes(`[${word}]`), typo);
  }
});

test("a known word, a short one, a number, a phrase and an excluded word are taken as typed", async () => {
  const index = await wordIndex(TYPOS, "TolerateTypos yes");
  assert.deepEqual(await found(index, "light"), ["a.txt"]);
  for (const query of ["teh", "2025", '"navigaton lights"']) assert.deepEqual(await found(index, query), [], query);
  assert.deepEqual(await found(index, "lights -navigaton"), ["a.txt"]);
  for (const syntax of ["swish", "advanced"]) {
    assert.deepEqual(await found(index, "lights and not (navigaton or night)", { syntax }), ["a.txt"]);
  }
  assert.deepEqual(await found(index, "night~"), ["b.txt"]);
  assert.deepEqual(await found(await wordIndex(TYPOS), "navigaton"), []);
  assert.deepEqual(await found(await wordIndex(TYPOS), "navigaton~"), ["a.txt"]);
});

test("a word that another of the indexes has is no typo, and no other directive is needed", async () => {
  const [night, light] = await Promise.all(
    ["night", "light"].map((word) => built({ [word]: word }, "TolerateTypos yes")),
  );
  assert.deepEqual(await found(await open(night), "light"), ["night"]);
  assert.deepEqual(await found(await open(night, light), "light"), ["light"]);
});

const SYNONYMS = `# Each finds the others.
boat, vessel
MOB, man overboard
灯台, ライトハウス
dinghy => boat, tender
`;

test("SynonymsFile finds words and phrases by each other, and the word as typed first", async () => {
  const folder = scratch({ "synonyms.txt": SYNONYMS });
  const documents = {
    boat: "boats",
    vessel: "vessel",
    dinghy: "dinghy",
    mob: "MOB drill",
    man: "man overboard drill",
    apart: "overboard, man",
    ja: "ライトハウス",
  };
  const index = await wordIndex(documents, `SynonymsFile ${join(folder, "synonyms.txt")}`);
  assert.deepEqual(await ranked(index, "vessel"), ["vessel", "boat"]);
  assert.deepEqual(await ranked(index, "boats"), ["boat", "vessel"]);
  assert.deepEqual(await found(index, "dinghy"), ["boat", "dinghy"]);
  assert.deepEqual(await found(index, "mob"), ["man", "mob"]);
  assert.deepEqual(await found(index, "man overboard drill", { defaultOperator: "and" }), ["man", "mob"]);
  assert.deepEqual(await found(index, "vessel", { syntax: "swish" }), ["boat", "vessel"]);
  for (const query of ["灯台", "白い灯台はどこ"]) assert.deepEqual(await found(index, query), ["ja"]);
  assert.deepEqual(await found(index, '"vessel"'), ["vessel"]);
  assert.equal(await marked(index, "+drill mob -MOB"), "[man overboard] [drill]");
});

test("a faulty synonyms file is refused with its line", async () => {
  const path = join(scratch({ "synonyms.txt": "boat, vessel\n\nboat vessel\n" }), "synonyms.txt");
  await assert.rejects(built({ a: FILLER }, `${WORDS}SynonymsFile ${path}`), /line 3 of ".*synonyms.txt" is neither/);
  await assert.rejects(built({ a: FILLER }, `SynonymsFile ${path}.gone`), /Cannot read the synonyms file/);
});
