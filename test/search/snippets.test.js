import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { indexOf, page } from "./support.js";

const STORE = "StoreText yes\n";
const filler = (count) => "lorem ipsum ".repeat(count);

function marked({ snippet }) {
  return snippet.map(({ text, match }) => (match ? `[${text}]` : text)).join("");
}

async function snippetOf(body, query, directives = STORE, options = {}) {
  const index = await indexOf({ "page.html": body }, directives);
  return marked((await index.search(query, { snippets: true, ...options })).hits[0]);
}

test("marks words, wildcards and typos as the text spells them, but not what is negated", async () => {
  const text = "The Moon, the MOONS and an École.";
  assert.equal(await snippetOf(text, "moon"), "The [Moon], the MOONS and an École.");
  assert.equal(await snippetOf(text, "moo* éc?le"), "The [Moon], the [MOONS] and an [École].");
  assert.equal(await snippetOf(text, "ecole~ or not moon"), "The Moon, the MOONS and an [École].");
});

test("marks a phrase whole, over stop words, and not its words elsewhere", async () => {
  const text = "A table, a page, and a page of the table.";
  const snippet = await snippetOf(text, '"page table"', `${STORE}IgnoreWords of the`);
  assert.equal(snippet, "A table, a page, and a [page of the table].");
});

test("marks what stemming and sound codes match", async () => {
  const stemmed = await snippetOf("She runs; running is no runway.", "run", `${STORE}FuzzyIndexingMode Stemming_en2`);
  assert.equal(stemmed, "She [runs]; [running] is no runway.");
  const sounded = await snippetOf("Herr Schmidt came", '"her smith"', `${STORE}FuzzyIndexingMode DoubleMetaphone`);
  assert.equal(sounded, "[Herr Schmidt] came");
});

test("marks English words whose stems they do not begin with, and compounds however they are joined", async () => {
  const rules = `${STORE}Language en\nCompoundWords yes\nFoldAccents yes`;
  const pairs = { die: "Dying", possible: "possibilities", sky: "skies", hope: "hoping", happy: "HAPPINESS" };
  for (const [query, word] of Object.entries({
    ...pairs,
    email: "E-mail",
    maxpoolsize: "MAX_POOL_SIZE",
    cafe: "café",
  })) {
    assert.equal(await snippetOf(`Of d/e-x or ${word} we speak`, query, rules), `Of d/e-x or [${word}] we speak`);
  }
});

test("marks exactly the characters of an unspaced run", async () => {
  const text = "私は東京都に住む𠮷田です";
  assert.equal(await snippetOf(text, "東京都"), "私は[東京都]に住む𠮷田です");
  assert.equal(await snippetOf(text, "京 𠮷 す"), "私は東[京]都に住む[𠮷]田で[す]");
});

test("chooses the passage with the most of the query, however deep", async () => {
  const text = `moon moon moon. ${filler(2000)}. Then the moon hid the sun. ${filler(50)}`;
  const snippet = await snippetOf(text, "moon sun", STORE, { snippets: { length: 60 } });
  assert.match(snippet, /^…Then the \[moon\] hid the \[sun\]\. lorem .*m…$/);
  assert.ok(snippet.length <= 60 + "…[][]…".length);
});

test("prefers a sentence to a menu, and cuts at the edge of a block and not inside a word", async () => {
  const menu = `<ul>${"<li>Architecture<li>Moon".repeat(400)}</ul>`;
  const body = `${menu}<p>The moon pulls the sea up twice a day, and lets it fall again as often.</p>${menu}`;
  const snippet = await snippetOf(page({ title: "Tides", body }), "moon", STORE, { snippets: { length: 90 } });
  assert.match(snippet, /^…The \[moon\] pulls .* (as|often\.|Architecture|\[Moon\])…$/);
});

test("skipping what cannot match loses no match, whatever the word rules", async () => {
  const piece = fc.constantFrom(
    "moon",
    "Moons",
    "ｍoon",
    "$un",
    "’",
    "sun",
    "of",
    "c++",
    "mo\u00adon",
    "東京",
    "𠮷",
    "😀",
    " ",
    "\n",
    "-",
    ".",
    "|",
    "x".repeat(50),
  );
  const texts = fc
    .sample(fc.array(piece, { minLength: 10, maxLength: 40 }), { seed: 7, numRuns: 300 })
    .map((parts) => parts.join(""));
  for (const rules of [
    "",
    "TranslateCharacters $ s",
    "IgnoreWords of\nFuzzyIndexingMode Stemming_en2\nBumpPositionCounterCharacters |",
    "Buzzwords c++\nWordCharacters abcdefghijklmnopqrstuvwxyz.-\nIgnoreLastChar .-\nIgnoreFirstChar .-",
  ]) {
    const index = await indexOf({ ...texts }, STORE + rules);
    for (const query of ["moon", '"moon sun"', '"sun of moon"', "c++", "東京", "𠮷", "moo*"]) {
      const { hits } = await index.search(query, { limit: Infinity, snippets: { length: 1000 } });
      for (const hit of hits) assert.match(marked(hit), /\[/, `${query} under ${rules}`);
    }
  }
});

test("a long text gives the same snippet wherever the passage stands", async () => {
  const sentence = "Then the moon hid the sun, and the day grew as dark as an evening in winter.";
  const leads = [100, 3000, 4090, 4096, 9000];
  const texts = leads.map((lead) => `moon ${filler(lead)}. ${sentence} ${"é ".repeat(40_000)}`);
  const index = await indexOf({ ...texts }, STORE);
  const { hits } = await index.search("moon sun", { snippets: { length: 60 } });
  assert.deepEqual(
    hits.map(marked),
    leads.map(() => "…Then the [moon] hid the [sun], and the day grew as dark as an…"),
  );
});

test("falls back to the description, then to its start, then to nothing", async () => {
  const body = page({ title: "Tides", body: `The moon <b>pulls</b>\n\n the sea &lt;up&gt;. ${filler(40)}` });
  const described = "StoreDescription HTML* <body> 29";
  assert.equal(await snippetOf(body, "pulls", described), "The moon [pulls] the sea <up>.");
  assert.equal(await snippetOf(body, "tides", described), "The moon pulls the sea <up>.");
  assert.equal(await snippetOf(body, "pulls", ""), "");
});

test("a snippet is a piece of the text in which every match is marked", async () => {
  const word = fc.constantFrom("lorem", "ipsum.", "𠮷田", "moon", "sun");
  const anyText = fc
    .tuple(fc.integer({ min: 320, max: 420 }), fc.array(word, { minLength: 20, maxLength: 60 }))
    .map(([lead, words]) => `${filler(lead)}moon ${words.join(" ")} sun`);
  const texts = fc.sample(anyText, { seed: 7, numRuns: 150 });
  const index = await indexOf({ ...texts }, STORE);
  for (const length of [0, 30, 200]) {
    const { hits } = await index.search("moon sun", { limit: Infinity, snippets: { length } });
    assert.equal(hits.length, texts.length);
    for (const hit of hits) {
      const plain = marked(hit).replace(/[[\]…]/g, "");
      assert.ok(plain.isWellFormed() && texts[hit.path].includes(plain), plain);
      assert.equal(marked(hit).replaceAll("…", ""), plain.replace(/moon|sun/g, "[$&]"));
      assert.match(plain, /moon|sun/);
    }
  }
});
