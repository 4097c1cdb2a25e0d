// The query language beside the real Swish-e: the same hits, parsed words and errors.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { needs, swishE } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";
import { indexOf, page } from "./support.js";

const seed = 1997;
const FIELDS = "MetaNames author swishtitle swishdocpath\nMetaNameAlias author by\nIndexComments yes\n";
const WORDS = "ant bee cat cow dog dogs eel the of running runs runway smith smyth thumb schmidt".split(" ");
const CONTEXT_LETTERS = { head: "H", body: "B", title: "t", heading: "h", emphasis: "e", comment: "c" };

const sentence = (minLength, maxLength) =>
  fc.array(fc.constantFrom(...WORDS, "and", "or", "not"), { minLength, maxLength }).map((words) => words.join(" "));
const anyPage = fc
  .tuple(sentence(1, 3), sentence(1, 3), sentence(1, 2), sentence(3, 9), sentence(1, 2), sentence(1, 2))
  .map(([title, author, heading, text, bold, comment]) => {
    const body = `<h2>${heading}</h2><p><em>${bold}</em> ${text}</p><p>1 2 3 4</p><!-- ${comment} -->`;
    return page({ title, meta: { author }, body });
  });
const PAGES = [
  ...fc.sample(anyPage, { seed, numRuns: 50, unbiased: true }),
  page({ title: "odd", body: "x=4 c++ a*b foo-bar (round) back\\slash near here 3.14" }),
].map((body, number) => ({ path: `site/page${number}.html`, body }));

/** Indexes the pages with both programs, and gives a function that asserts that they answer a query alike. */
async function beside(directives = "") {
  const cwd = scratch({ "swish.conf": `${FIELDS}DefaultContents HTML2\n${directives}\n` });
  const indexing = swishE(["-c", "swish.conf", "-S", "prog", "-i", "stdin"], { cwd, input: progStream(PAGES) });
  assert.equal(indexing.status, 0, indexing.stdout);
  const index = await indexOf(PAGES, FIELDS + directives);
  return async (query, options = {}) => {
    const flags = [
      ...(options.context ? ["-t", options.context.map((part) => CONTEXT_LETTERS[part]).join("")] : []),
      ...(options.phraseDelimiter ? ["-P", options.phraseDelimiter] : []),
    ];
    const { stdout } = swishE([...flags, "-H2", "-x", "hit %p\n", "-w", query], { cwd });
    const error = /^err: (?!no results)(.*)/m.exec(stdout)?.[1];
    const theirs = error ?? {
      words: /^# Parsed Words:(.*)/m.exec(stdout)[1].trim(),
      paths: (stdout.match(/(?<=^hit ).*/gm) ?? []).sort(),
    };
    const ours = await index.search(query, { ...options, limit: Infinity }).then(
      ({ parsed, hits }) => ({ words: parsed[0].words.join(" "), paths: hits.map((hit) => hit.path).sort() }),
      ({ message }) => message,
    );
    assert.deepEqual({ query, answer: ours }, { query, answer: theirs });
    return theirs.paths?.length ?? 0;
  };
}

/** Queries that keep clear of the differences in docs/migrating.md. */
function queriesOf({ words = WORDS, phraseWords = [...WORDS, "and", "or", "not"], wildcards = true }) {
  const plain = fc.constantFrom(...words);
  const starred = fc.tuple(plain, fc.integer({ min: 1, max: 7 })).map(([word, kept]) => `${word.slice(0, kept)}*`);
  const marked = plain.map((word) => `${word[0]}?${word.slice(2)}`);
  const word = wildcards ? fc.oneof({ arbitrary: plain, weight: 4 }, starred, marked) : plain;
  const inPhrase = fc.oneof({ arbitrary: fc.constantFrom(...phraseWords), weight: 4 }, wildcards ? starred : plain);
  const phrase = fc.array(inPhrase, { minLength: 1, maxLength: 2 }).map((list) => `"${list.join(" ")}"`);
  const simple = phraseWords.length > 1 ? fc.oneof(word, word, phrase) : word;
  const joined = (operand, ...joiners) =>
    fc
      .tuple(operand, fc.array(fc.tuple(fc.constantFrom(...joiners), operand), { minLength: 1, maxLength: 2 }))
      .map((parts) => parts.flat(2).join(""));
  const chain = (operand) => joined(operand, " ", " and ", " or ", " OR ", " not ", " and not ");
  const group = (inner) => inner.map((text) => `(${text})`);
  const field = fc
    .tuple(fc.constantFrom("author=", "BY = ", "swishtitle= "), fc.oneof(simple, group(chain(simple))))
    .map((parts) => parts.join(""));
  const near = joined(fc.oneof(simple, simple, group(joined(word, " or "))), " near1 ", " near2 ", " NEAR4 ");
  const negated = fc.oneof(word, group(chain(word))).map((text) => `not ${text}`);
  return fc.oneof(simple, field, near, negated, chain(fc.oneof(simple, field, group(chain(simple)))));
}

async function assertAgreement(agree, queries, numRuns) {
  let answered = 0;
  for (const query of fc.sample(queries, { seed, numRuns, unbiased: true })) if (await agree(query)) answered++;
  assert.ok(answered > numRuns / 3, `only ${answered} queries had hits`);
}

test("generated queries", needs("swish-e"), async () => {
  await assertAgreement(await beside(), queriesOf({}), 150);
});

test("the manual's forms, stray operators and mistakes", needs("swish-e"), async () => {
  const agree = await beside();
  for (const query of [
    ...["CAT", "cat or dog and eel", "cat not dog eel", "not dog cat eel", "cat not (dog eel)", "not (cat and dog)"],
    ...["(cat) AND (NOT dog) AND (eel)", '"not"', 'cat "and" dog', '"cat and dog"', '"near"', "cat near dog"],
    ...[
      "cat near0 dog",
      "cat near1 cat",
      'author = ( (cat or dog) or "the cow" )',
      "author=(ant or bee) not (cat dog)",
    ],
    ...["author=cat dog", "swishdefault=cat", "swishdocpath=page7", 'swishdocpath="site page1*"', "author=cat-dog"],
    ...["x\\=4", "foo-bar", '"foo-bar"', "\\(round\\)", "back\\\\slash", "3.14", "cat,", "foo-*", "cat\\ dog"],
    ...["or cat", "cat and", "cat or or dog", "cat and or dog", "not not cat", "cat ()", 'cat ""', "cat author="],
    ...["?at", "c*t", "cat *", "*", "*at", "(cat", "cat)", '"cat', "nowhere=cat", "and", "...", "a".repeat(41)],
  ]) {
    await agree(query);
  }
  await agree("'cat dog' or 'and'", { phraseDelimiter: "'" });
});

test("contexts", needs("swish-e"), async () => {
  const agree = await beside();
  for (const context of [...Object.keys(CONTEXT_LETTERS).map((part) => [part]), ["title", "heading", "emphasis"]]) {
    assert.ok(await agree("cat or dog", { context }));
    for (const query of ["r*", "dog* s*", '"c* d*"', "author=cat"]) await agree(query, { context });
  }
});

test("stop words", needs("swish-e"), async () => {
  const agree = await beside("IgnoreWords the of");
  const words = WORDS.filter((word) => word !== "the" && word !== "of");
  await assertAgreement(agree, queriesOf({ words, phraseWords: words }), 40);
  for (const query of ["the", '"of the"', "the cat", "cat and the", "the or cat", "cat not the", "cat of or dog"]) {
    await agree(query);
  }
  for (const query of ['"cat the dog"', '"the cat"', '"dog of the s*"', "author=(the cat)"]) await agree(query);
});

test("word characters and buzzwords", needs("swish-e"), async () => {
  const characters = "abcdefghijklmnopqrstuvwxyz0123456789=-.";
  const lists = ["Word", "Begin", "End"].map((name) => `${name}Characters ${characters}\n`).join("");
  const agree = await beside(`${lists}IgnoreLastChar .\nBuzzwords c++`);
  for (const query of ["x\\=4", "foo-bar", "foo-*", "3.14", "3.14.", "c++", '"x=4 c++"', "foo", "f??-bar"]) {
    await agree(query);
  }
});

for (const mode of ["Stemming_en1", "Stemming_en2", "Soundex", "Metaphone"]) {
  test(`queries under ${mode}`, needs("swish-e"), async () => {
    await assertAgreement(await beside(`FuzzyIndexingMode ${mode}`), queriesOf({}), 40);
  });
}

test("queries under DoubleMetaphone, where Swish-e has no phrases or wildcards", needs("swish-e"), async () => {
  const agree = await beside("FuzzyIndexingMode DoubleMetaphone");
  for (const query of [...WORDS, "smith and cat", "thumb or eel", "cat not schmidt", "author=smyth"])
    await agree(query);
});
