// The documents and queries of the contract.

export const DIRECTIVES = `MetaNames author
MetaNamesRank 10 author
PropertyNames author
PropertyNamesNumeric price
StoreText yes
MaxWordLimit 80
`;

export const LONG_WORD = "pneumonoultramicroscopicsilicovolcanoconiosis";
export const ODD_PATH = `odd/it's "a" \\ path; -- 100% \u{1f375}.html`;

export function page(path, title, body, { day = 1, ...meta } = {}) {
  const tags = Object.entries(meta).map(([name, value]) => `<meta name="${name}" content="${value}">`);
  const html = `<html><head><title>${title}</title>${tags.join("")}</head><body>${body}</body></html>`;
  return { path, body: html, type: "html", modified: new Date(Date.UTC(2020, 0, day)) };
}

/** Past both limits of PostgreSQL's tsvector: position 16,383, and 256 positions of one word. */
const DEEP = `${"sand stone ".repeat(10_000)} sand dune far inland`;

export const SITE = [
  page("tea/green.html", "Green tea", "<h1>Leaves</h1>Green tea wants cool water.", {
    day: 3,
    author: "Ann",
    price: 4.5,
  }),
  page("tea/black.html", "Black tea", "Black tea wants hot water and milk.", { day: 2, author: "bob", price: -2 }),
  page("tea/pots/clay.html", "Clay", "A clay <em>teapot</em> keeps water hot.", { day: 5, author: "ann", price: 30 }),
  page("coffee.html", "Coffee", "Coffee wants water; milk is a choice.", { day: 4, author: "Émile" }),
  page("world/ru.html", "Чай", "Зелёный чай и 東京都の天気 \u{10437}\u{10428}", { day: 6 }),
  page("world/long.html", "Long", `${LONG_WORD} ${LONG_WORD}es`, { day: 7 }),
  page("world/deep.html", "Desert", DEEP, { day: 8 }),
  page(ODD_PATH, `O'Brien \\ "quoted" \u{1f375}`, "select drop table", { day: 9, author: "x'); DROP TABLE y; --" }),
];

const inLanguage = (language, { body, ...rest }) => ({
  ...rest,
  body: body.replace("<html>", `<html lang="${language}">`),
});

/** For the preset: sections, names in code, accents and two languages. */
export const MANUAL = [
  page(
    "api/tides.html",
    "Tide tables",
    '<p>Tides rise twice.</p><h2 id="reader">TideTableReader</h2><p>It reads the max_depth of harbours.</p>',
  ),
  page(
    "api/boats.html",
    "Boats",
    "<nav>Tide tables</nav><main><p>How the boats are moored in a harbour at low tide.</p></main>",
  ),
  page("guide/cafe.html", "The café", "<p>A café by the water keeps serving the crews of the boats.</p>"),
  inLanguage("de", page("guide/hafen.html", "Hafen", "<p>Die Häuser am Hafen sind alt.</p>")),
];

/** Each with its first hit, and the feature that it needs. */
export const MANUAL_QUERIES = [
  ["tide tables", "api/tides.html"],
  ["TideTableReader", "api/tides.html", "shared positions"],
  ["max_depth", "api/tides.html", "shared positions"],
  ['"table reader"', "api/tides.html", "shared positions"],
  ["how is a boat moored in the harbour", "api/boats.html"],
  ["cafe", "guide/cafe.html"],
  ["haus", "guide/hafen.html"],
  ["moorred boats", "api/boats.html"],
  ["harbour -moored", "api/tides.html"],
  ["serv*", "guide/cafe.html"],
];

/** A small generator, so that a failure can be repeated. */
export function randomFrom(seed) {
  let state = seed;
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  return { below, pick: (items) => items[below(items.length)] };
}

const WORDS = [
  "ab",
  "abc",
  "abd",
  "b",
  "ba",
  "cat",
  "cart",
  "cast",
  "dog",
  "7",
  "éa",
  "яблоко",
  "ябеда",
  "東京",
  "京都",
];
const AUTHORS = [
  "Ann",
  "ann",
  "Ann Lee",
  "Ann!",
  "bob",
  "Émile",
  "\u{1f375}",
  "\uff21",
  `${"long ".repeat(12)}a`,
  `${"long ".repeat(12)}b`,
];

export function randomPage({ below, pick }, path) {
  const words = (most) => Array.from({ length: below(most + 1) }, () => pick(WORDS)).join(" ");
  const body = Array.from({ length: 1 + below(3) }, () => {
    const tag = pick(["p", "p", "h2", "em"]);
    return `<${tag}>${words(9)}</${tag}> `;
  });
  const meta = { ...(below(4) && { author: pick(AUTHORS) }), ...(below(4) && { price: (below(21) - 10) / 4 }) };
  return page(path, words(3), body.join(""), { day: 1 + below(9), ...meta });
}

export function randomPath({ below, pick }) {
  return `site/${pick(["", "a/", "a/b/", "A b/", "é/", "\u{1f375}/", "\uff21/"])}${below(12)}.html`;
}

export function randomQuery(random, depth = 2) {
  const { below, pick } = random;
  const word = () => (below(4) ? pick(WORDS) : pick(["ab*", "ca*", "ca?t", "я*", "京", "zebra"]));
  const phrase = () => `"${Array.from({ length: 2 + below(2) }, word).join(" ")}"`;
  const operand = () => (below(5) ? word() : phrase());
  const part = () => `(${randomQuery(random, depth - 1)})`;
  const simple = [
    word,
    word,
    phrase,
    phrase,
    () => "cat~",
    () => `swishtitle=${operand()}`,
    () => `author=${pick(["ann", "lo*", '"ann lee"', '"long lo* b"'])}`,
  ];
  const near = () => `${operand()} near${1 + below(4)} ${below(4) ? operand() : `(${word()} or ${word()})`}`;
  const joined = [() => `${part()} and ${part()}`, () => `${part()} or ${part()}`, () => `${part()} not ${part()}`];
  return pick(depth === 0 ? [...simple, near] : [...simple, near, near, ...joined, ...joined, () => `not ${part()}`])();
}

/** No sort by rank: a server ranks in its own way. */
export function randomOptions({ below, pick }) {
  const properties = ["author", "price", "swishtitle", "swishlastmodified", "swishdocpath"];
  const ranges = [
    { property: "price", from: -1.25, to: 0 },
    { property: "price", to: 1 },
    { property: "author", from: "ann", to: "ann lee" },
    { property: "author", from: pick(AUTHORS) },
    { property: "author", to: pick(AUTHORS) },
    { property: "swishlastmodified", from: "2020-01-03", to: "2020-01-06" },
  ];
  return {
    sort: Array.from({ length: 1 + below(2) }, () => ({ property: pick(properties), descending: below(2) === 1 })),
    ranges: below(3) ? [] : [pick(ranges)],
    pathPrefix: below(4) ? undefined : pick(["site/a", "site/a/", "site/A b/", "site/\u{1f375}/"]),
    facets: below(3) ? [] : [pick(["author", "price"]), "swishfolder"],
    offset: below(3),
    limit: pick([0, 3, 10, Infinity]),
  };
}
