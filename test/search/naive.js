// Random documents and queries, and a scan that says which match. It shares no code with the product.
import fc from "fast-check";
import { page } from "./support.js";

export const DIRECTIVES = `MetaNames author swishtitle
MetaNameAlias author by
PropertyNames colour
PropertyNamesNumeric price
IndexComments yes
IgnoreWords the`;

const WORDS = ["ant", "ants", "anvil", "bat", "bee", "beet", "cat", "cot", "coat", "dog", "école", "ёж", "x1"];
const IDEOGRAPHS = [..."東京都𠮷"];
const CONTEXTS = ["head", "body", "title", "heading", "emphasis", "comment"];
const MAX_DISTANCE = 4;
/** Keeps the parts of a page further apart than any query reaches. No query matches it. */
const PADDING = " zzz".repeat(MAX_DISTANCE + 1);

const some = (item, minLength, maxLength) => fc.array(item, { minLength, maxLength });
const maybe = (item) => fc.option(item, { nil: undefined, freq: 3 });
const word = fc.constantFrom(...WORDS);
const unspaced = (longest) => some(fc.constantFrom(...IDEOGRAPHS), 1, longest).map((list) => list.join(""));
const textWord = fc.oneof({ arbitrary: word, weight: 8 }, { arbitrary: unspaced(4), weight: 2 }, fc.constant("the"));

export const anyDocument = fc.record({
  folder: fc.constantFrom("a/", "a/b/", "b/", "é/", ""),
  title: some(textWord, 0, 3),
  author: some(textWord, 0, 3),
  heading: some(textWord, 0, 2),
  comment: some(textWord, 0, 2),
  body: some(fc.record({ text: textWord, bold: fc.nat(5).map((choice) => choice === 0) }), 0, 14),
  colour: maybe(fc.constantFrom("red", "Red", "green", "blue", "öker")),
  price: maybe(fc.integer({ min: -4, max: 12 }).map((halves) => halves / 2)),
  day: maybe(fc.integer({ min: 1, max: 9 })),
});

export function render({ path, title, author, heading, comment, body, colour, price, day }) {
  const text = body.map(({ text, bold }) => (bold ? `<b>${text}</b>` : text)).join(" ");
  const parts = [`<h1>${heading.join(" ")}</h1>`, `<!-- ${comment.join(" ")} -->`, `<p>${text}</p>`];
  const meta = { author: author.join(" "), colour, price };
  const html = page({ title: title.join(" "), meta, body: ["", ...parts].join(`${PADDING} `) });
  // The properties are indexed as words too, and so must stand apart from the title.
  const padded = html.replace("</title>", `</title><meta name="padding" content="${PADDING}">`);
  return { path, body: padded, type: "html", modified: day && new Date(day * 1e11) };
}

/** One entry for each position. An ideograph has one of its own, and knows whether it continues a run. */
function unitsOf(words, contexts) {
  return words.flatMap((each) => {
    const { text, bold } = typeof each === "string" ? { text: each } : each;
    const within = bold ? [...contexts, "emphasis"] : contexts;
    if (text === "the") return [];
    if (WORDS.includes(text)) return { text, within };
    return [...text].map((character, place) => ({ text: character, within, continues: place > 0 }));
  });
}

function passagesOf(document, field) {
  const title = unitsOf(document.title, ["head", "title"]);
  if (field === "swishtitle") return [title];
  if (field !== undefined) return [unitsOf(document.author, ["head"])];
  const heading = unitsOf(document.heading, ["body", "heading"]);
  return [title, heading, unitsOf(document.comment, ["body", "comment"]), unitsOf(document.body, ["body"])];
}

/** What a query word asks of each position that it covers. */
function testsOf(typed) {
  if (typed === "the") return [];
  if (IDEOGRAPHS.some((character) => typed.startsWith(character))) {
    return [...typed].map((text, place) => (unit) => unit.text === text && (place === 0 || unit.continues));
  }
  const pattern = new RegExp(`^${typed.replaceAll("?", ".").replace("*", ".*")}$`, "iu");
  return [(unit) => pattern.test(unit.text)];
}

/** The positions at which the words end. */
function endsOf(words, passage, context) {
  const tests = words.flatMap(testsOf);
  const isSeen = (unit) => unit && (context === undefined || context.some((part) => unit.within.includes(part)));
  const startsAt = (start) => tests.every((test, at) => isSeen(passage[start + at]) && test(passage[start + at]));
  return [...passage.keys()].filter(startsAt).map((start) => start + tests.length - 1);
}

function isNear({ first, rest }, passage, context) {
  const placesOf = (choices) => choices.flatMap((words) => endsOf(words, passage, context));
  let groups = placesOf(first).map((place) => [place]);
  for (const [distance, choices] of rest) {
    groups = groups.flatMap((group) =>
      placesOf(choices)
        .filter((place) => group.every((other) => Math.abs(other - place) <= distance))
        .map((place) => [...group, place]),
    );
  }
  return groups.length > 0;
}

export function matches(query, document, context, field) {
  const holds = (inner) => matches(inner, document, context, field);
  switch (query.kind) {
    case "words":
      return passagesOf(document, field).some((passage) => endsOf(query.words, passage, context).length > 0);
    case "near":
      return passagesOf(document, field).some((passage) => isNear(query, passage, context));
    case "field":
      return matches(query.inner, document, context, query.name);
    default:
      return query.rest.reduce((left, [operator, operand]) => {
        const right = holds(operand) !== operator.endsWith("not");
        return operator.startsWith("or") ? left || right : left && right;
      }, holds(query.first) !== query.negated);
  }
}

const quoted = (words) => (words.length === 1 ? words[0] : `"${words.join(" ")}"`);

export function textOf(query) {
  switch (query.kind) {
    case "words":
      return quoted(query.words);
    case "near": {
      const either = (choices) => (choices.length === 1 ? quoted(choices[0]) : `(${choices.map(quoted).join(" or ")})`);
      const rest = query.rest.map(([distance, choices]) => ` near${distance} ${either(choices)}`);
      return `(${either(query.first)}${rest.join("")})`;
    }
    case "field":
      return `${query.name}=${query.inner.kind === "field" ? `(${textOf(query.inner)})` : textOf(query.inner)}`;
    default: {
      const rest = query.rest.map(([operator, operand]) => ` ${operator} ${textOf(operand)}`);
      return `(${query.negated ? "not " : ""}${textOf(query.first)}${rest.join("")})`;
    }
  }
}

const wildcard = fc.constantFrom("a*", "an*", "ant*", "be*", "c*", "é*", "c?t", "b??", "an?*", "c?a*", "ё?", "q*");
const spacedWord = fc.oneof({ arbitrary: word, weight: 5 }, { arbitrary: wildcard, weight: 2 }, fc.constant("CAT"));
const queryWord = fc.oneof({ arbitrary: spacedWord, weight: 3 }, unspaced(3));
const phrase = fc.oneof(
  some(queryWord, 1, 1),
  some(queryWord, 1, 3),
  fc.tuple(queryWord, fc.constant("the"), queryWord),
);
const choices = some(fc.oneof({ arbitrary: some(spacedWord, 1, 1), weight: 5 }, some(spacedWord, 2, 2)), 1, 2);
const kind = fc.constant;

export const { anyQuery } = fc.letrec((tie) => ({
  anyQuery: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: fc.record({ kind: kind("words"), words: phrase }), weight: 3 },
    fc.record({
      kind: kind("near"),
      first: choices,
      rest: some(fc.tuple(fc.integer({ min: 1, max: MAX_DISTANCE }), choices), 1, 3),
    }),
    fc.record({ kind: kind("field"), name: fc.constantFrom("author", "by", "swishtitle"), inner: tie("anyQuery") }),
    { arbitrary: tie("chain"), weight: 3 },
  ),
  chain: fc.record({
    kind: kind("chain"),
    negated: fc.nat(4).map((choice) => choice === 0),
    first: tie("anyQuery"),
    rest: some(fc.tuple(fc.constantFrom("", "and", "or", "or", "not", "and not", "or not"), tie("anyQuery")), 0, 2),
  }),
}));

export const anyContext = fc.oneof(fc.constant(undefined), maybe(some(fc.constantFrom(...CONTEXTS), 1, 3)));

export const anyClauses = some(fc.tuple(fc.constantFrom("", "", "+", "-"), phrase), 1, 4).filter(
  (clauses) => !clauses.flat(2).some((text) => text.includes("?")),
);

export function simpleTextOf(clauses) {
  return clauses.map(([sign, words]) => sign + quoted(words)).join(" ");
}

export function matchesSimple(clauses, document) {
  const answers = (wanted) =>
    clauses.filter(([sign]) => sign === wanted).map(([, words]) => matches({ kind: "words", words }, document));
  const [required, plain] = [answers("+"), answers("")];
  const hasEnough = required.length > 0 ? !required.includes(false) : plain.length === 0 || plain.includes(true);
  return hasEnough && !answers("-").includes(true);
}
