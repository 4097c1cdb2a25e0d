import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { mergeIndexes, updateIndex } from "../../dist/src/index.js";
import { built, found, indexOf, open, ranked } from "../search/support.js";
import { scratch } from "../support/scratch.js";
import { FILLER, inLanguage, marked, WORDS, wordIndex } from "./support.js";

/** For each language, a word of a document and another form of it. */
const FORMS = `ar والسفينة سفينه, bg книгите книга, bn বইগুলো বইয়ের, ca vaixells vaixell, cs přístavech přístavu,
  da skibene skib, de Häfen hafen, el λιμανιού λιμάνια, en sailing sails, eo ŝipojn ŝipo, es canciones canción,
  et sadamates sadam, eu portuetan portua, fa کتابها کتاب, fi satamassa satama, fr chevaux cheval, ga bhfarraige farraige,
  gl barcos barco, hi किताबें किताबों, hr brodovima brodova, hu hajókat hajók, hy նավահանգիստները նավահանգիստ,
  id pelabuhannya pelabuhan, it barche barca, lt laivams laivas, lv kuģiem kuģis, nb båtene båt, ne किताबहरू किताब,
  nl boeken boek, pl statkami statku, pt-BR navegações navegação, ro oraşului oraș, ru кораблями корабль,
  sr бродовима brodova, sv hamnarna hamn, ta கப்பல்கள் கப்பல், te ఓడలలో ఓడలు, tr IŞIKLARIN ışık, uk містах місто,
  yi שיפן שיף`
  .split(",")
  .map((row) => row.trim().split(" "));

test("each document is stemmed in its own language, all in one index", async () => {
  const index = await wordIndex(FORMS.map(([code, word]) => ({ path: `${code}.html`, body: inLanguage(code, word) })));
  const missed = [];
  for (const [code, word, form] of FORMS) {
    for (const query of [word, form]) if (!(await found(index, query)).includes(`${code}.html`)) missed.push(query);
  }
  assert.deepEqual(missed, []);
});

test("one language's stems do not find another's words", async () => {
  const index = await wordIndex({ "en.html": inLanguage("en", "do not"), "fr.html": inLanguage("fr", "une note") });
  assert.deepEqual(await found(index, "notes"), ["fr.html"]);
  assert.deepEqual(await index.words("not"), ["not"]);
  assert.deepEqual(index.stem("notes"), ["note", "not"]);
  assert.deepEqual(index.split("notes"), [{ word: "note", position: 1, start: 0, end: 5 }]);
});

test("words in a foreign script are stemmed in that script's usual language", async () => {
  const index = await wordIndex({ "a.html": inLanguage("ja", "港の servers と корабли") });
  for (const query of ["server", "корабль"]) assert.deepEqual(await found(index, query), ["a.html"], query);
});

const UNSTATED = {
  en: "The harbour is closed in winter, and the boats are taken out of the water.",
  de: "Der Hafen ist im Winter geschlossen, und die Boote werden an Land gebracht.",
  fr: "Le port est fermé en hiver, et les bateaux sont sortis de l'eau.",
  es: "El puerto está cerrado en invierno y los barcos se sacan del agua.",
  pt: "O porto não abre no inverno, e os barcos são retirados da água.",
  it: "Il porto è chiuso in inverno e le barche sono tolte dalla darsena.",
  nl: "De haven is in de winter gesloten en de boten worden uit het water gehaald.",
  sv: "Hamnen är stängd på vintern och det finns inte plats för båtar.",
  ro: "Portul este închis iarna și bărcile sunt scoase din apă.",
  tr: "Liman kış için kapalı ve bu tekneler bir depoya alınıyor.",
  ru: "Порт закрыт на зиму, и это значит, что лодки стоят на берегу.",
  uk: "Порт закрито на зиму, і це означає, що човни стоять на березі.",
  el: "Το λιμάνι είναι κλειστό τον χειμώνα.",
  ar: "الميناء مغلق في الشتاء",
  fa: "این بندر در زمستان بسته است",
  hi: "बंदरगाह सर्दियों में बंद रहता है",
  zh: "港口冬季关闭，请使用 the API",
  ja: "港は冬に閉鎖されます",
  ko: "항구는 겨울에 닫습니다",
  th: "ท่าเรือปิดในฤดูหนาว",
};

test("code is not taken for a language whose short words it repeats", async () => {
  const code = {
    "a.txt": "p { margin: 1em 2em; background: no-repeat }",
    "b.txt": "import os\nos.chdir(os.pardir)\ndel os",
    "c.txt": "le = 1; le += 2; print(le)",
  };
  assert.deepEqual(await languagesOf(code), ["en", "en", "en"]);
});

async function languagesOf(documents, directives) {
  const index = await wordIndex(documents, directives);
  const stored = await Promise.all(Object.keys(documents).map((path) => index.document(path)));
  return stored.map(({ properties }) => properties.swishlanguage);
}

test("a document that states no language gets the one that its text looks like", async () => {
  const menu = '<li><a href="to/the/index.html" class="is-in-the-menu">Home</a></li>'.repeat(20);
  const pages = Object.entries(UNSTATED).map(([code, text]) => [
    `${code}.html`,
    `${menu}${`<p>${text}</p>`.repeat(20)}${menu}`,
  ]);
  const texts = Object.entries(UNSTATED).map(([code, text]) => [`${code}.txt`, text]);
  for (const documents of [pages, texts])
    assert.deepEqual(await languagesOf(Object.fromEntries(documents)), Object.keys(UNSTATED));
});

test("what a document states comes before the directive Language, and that before its text", async () => {
  const documents = {
    "html.html": `<!doctype html><html class=x lang='pt-BR'>${UNSTATED.de}`,
    "meta.html": `<meta http-equiv="Content-Language" content="it">${UNSTATED.de}`,
    "link.html": `<html><a hreflang="sv" lang="sv">Svenska</a>${UNSTATED.de}`,
    "book.xml": `<book xml:lang="nl">${UNSTATED.de}</book>`,
    "post.md": `---\ntitle: Hafen\nlang: es\n---\n${UNSTATED.de}`,
    "rare.html": inLanguage("sw", "bandari"),
  };
  assert.deepEqual(await languagesOf(documents, "Language fr"), ["pt", "it", "fr", "nl", "es", "und"]);
  await assert.rejects(built({ "a.txt": "a" }, "Language German"), /"German" is not auto, none or a language's code/);
});

test("Language none turns stems off, and FuzzyIndexingMode stems every language alike", async () => {
  const documents = { "a.html": inLanguage("de", "Häuser sailing") };
  assert.deepEqual(await found(await wordIndex(documents, "Language none"), "haus sail"), []);
  const english = await wordIndex(documents, "FuzzyIndexingMode Stemming_en2");
  assert.deepEqual([await found(english, "haus"), await found(english, "sail")], [[], ["a.html"]]);
});

test("a language that comes with an update or a merge is searched too", async () => {
  const english = await built({ "en.txt": "boats" }, WORDS);
  const merged = join(scratch(), "merged.index");
  await mergeIndexes([english, await built({ "es.txt": "canciones" }, `${WORDS}Language es`)], merged);
  const update = await updateIndex(merged);
  await update.add({ path: "de.html", body: inLanguage("de", "das Haus") });
  await update.commit();
  assert.deepEqual(await found(await open(merged), "boat canción Häuser"), ["de.html", "en.txt", "es.txt"]);
  await assert.rejects(
    mergeIndexes([english, await built({ "b.txt": "b" })], join(scratch(), "x")),
    /differ in Language/,
  );
});

/** A language, a word with marks, and the same word as people type it. */
const MARKS = `fr générées generees, fr cœur coeur, es información informacion, pt informações informacoes,
  de Straße strasse, de Größe groesse, de Größe grosse, da Ålborg aalborg, tr İskele ISKELE, tr çalışmaları calismalari,
  ro țărilor tarilor, pl Łódź lodz, vi Đường duong, en naïve naive, el ΆΓΚΥΡΑ αγκυρα, el προϊόν προιον, ru ёлка елка,
  ru бе́рег берег, ar مَرْفَأ مرفا, ar إلـــى الي, fa كشتي کشتی, he נָמֵל נמל, hi जहाज़ जहाज, hi १९४७ 1947, th ๒๕ 25,
  ja ﾐﾅﾄ ミナト`
  .split(",")
  .map((row) => row.trim().split(" "));

test("FoldAccents finds a word with or without its marks, either way round", async () => {
  for (const [inText, inQuery] of [
    [1, 2],
    [2, 1],
  ]) {
    const index = await wordIndex(
      MARKS.map((row, place) => ({ path: `${place}.html`, body: inLanguage(row[0], row[inText]) })),
    );
    const missed = [];
    for (const [place, row] of MARKS.entries())
      if (!(await found(index, row[inQuery])).includes(`${place}.html`)) missed.push(row[inQuery]);
    assert.deepEqual(missed, []);
  }
});

test("marks that make other letters stay, and without FoldAccents all do", async () => {
  const index = await wordIndex({ "a.txt": "йод ガス" });
  for (const query of ["иод", "カス"]) assert.deepEqual(await found(index, query), [], query);
  assert.deepEqual(await found(await wordIndex({ "a.txt": "café" }, "FoldAccents no"), "cafe"), []);
  assert.deepEqual(await found(await indexOf({ "a.txt": "café" }, "FoldAccents yes"), "cafe"), ["a.txt"]);
});

test("the spelling as typed ranks first, even in a longer document", async () => {
  for (const [code, ...spellings] of [
    ["fr", "pêche", "péché", "peche"],
    ["en", "résumé", "resume"],
    ["vi", "bán", "bạn", "ban"],
  ]) {
    for (const typed of spellings) {
      const pages = spellings.map((word) => ({
        path: `${word}.html`,
        body: inLanguage(code, word + (word === typed ? FILLER : "")),
      }));
      const paths = await ranked(await wordIndex(pages), typed);
      assert.deepEqual([paths[0], paths.length], [`${typed}.html`, spellings.length]);
    }
  }
});

test("a prefix finds the words that begin so, whatever their stems", async () => {
  const index = await wordIndex({
    "swimming.txt": "we went swimming there",
    "swim.txt": "we went swim",
    "de.html": inLanguage("de", "die Häuser"),
    "ar.html": inLanguage("ar", "السفينة"),
  });
  for (const query of ["swimm*", "swimming*", '"went swimm*"'])
    assert.deepEqual(await found(index, query), ["swimming.txt"], query);
  assert.deepEqual(await found(index, "swi*"), ["swim.txt", "swimming.txt"]);
  assert.deepEqual(await found(index, "hause* الس*"), ["ar.html", "de.html"]);
  assert.deepEqual(await found(index, "h?user", { syntax: "swish" }), ["de.html"]);
  assert.equal(await marked(index, "häuse*"), "die [Häuser]");
});

test("completions are words as people write them", async () => {
  const index = await wordIndex({
    "a.txt": "happiness happy HappyHour max_depth",
    "b.txt": "happy",
    "hapless.html": inLanguage("fr", "un été, l'étude"),
    "c.txt": "桟橋",
  });
  const words = async (prefix, options) => (await index.complete(prefix, options)).map(({ word }) => word);
  assert.deepEqual(await index.complete("happ", { limit: 1 }), [{ word: "happy", documents: 2 }]);
  assert.deepEqual(await words("hap"), ["happy", "HappyHour", "happiness"]);
  assert.deepEqual(await words("hap", { field: "swishdocpath" }), ["hapless", "hapless.html"]);
  assert.deepEqual(await words("et"), ["étude", "été"]);
  assert.deepEqual(await words("max_d"), ["max_depth"]);
  assert.deepEqual(await words("桟"), ["桟橋"]);
});
