// A seeded collection, and the scores that docs/searching.md promises for it. It shares no code with the product.

export const WORDS = Array.from({ length: 30 }, (_, number) => `w${number}`);
/** Keeps the parts of a page too far apart for closeness to count. */
const PADDING = Array(6).fill({ word: "zzz" });

function randomFrom(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 0x7fffffff;
    return state / 0x7fffffff;
  };
}

/** Paths come in no order. The first words are in most documents, and the last in a few dozen. */
export function documentsOf(count, seed) {
  const random = randomFrom(seed);
  const word = () => WORDS[Math.min(Math.floor(-4.5 * Math.log(random())), WORDS.length - 1)];
  const some = (most, make) => Array.from({ length: Math.floor(random() ** 2 * (most + 1)) }, make);
  return Array.from({ length: count }, (_, number) => ({
    path: `${(number * 7919) % 10007}.html`,
    title: number % 9 === 0 ? some(3, () => ({ word: word(), inTitle: true })) : [],
    heading: number % 7 === 0 ? some(3, () => ({ word: word(), extra: 2 })) : [],
    body: some(number % 400 === 5 ? 2000 : 30, () => ({ word: word(), extra: random() < 0.03 ? 0.5 : 0 })),
  }));
}

export function render({ path, title, heading, body }) {
  const plain = (tokens) => tokens.map(({ word }) => word).join(" ");
  const text = body.map(({ word, extra }) => (extra ? `<b>${word}</b>` : word)).join(" ");
  const html = `<title>${plain(title)}</title><body>${plain(PADDING)} <h1>${plain(heading)}</h1> ${plain(PADDING)} <p>${text}`;
  return { path, type: "html", modified: new Date(1e12), body: html };
}

/** A build, and a night that replaces some documents and removes others. */
export function history() {
  const first = documentsOf(1500, 1);
  const replaced = documentsOf(1500, 2).filter((_, number) => number % 25 === 0);
  const removed = first.filter((_, number) => number % 25 === 1).map(({ path }) => path);
  const live = new Map([...first, ...replaced].map((document) => [document.path, document]));
  for (const path of removed) live.delete(path);
  const night = [
    ...replaced.map((document) => ({ ...render(document), modified: new Date(1.5e12) })),
    ...removed.map((path) => ({ path, updateMode: "remove" })),
  ];
  return { first: first.map(render), night, live: [...live.values()] };
}

/**
 * A query is `{ words, boost }`, where several words are a phrase and one may end in `*`; or `{ and }`, `{ or }`,
 * `{ not }` or `{ prefer }`.
 */
export class NaiveScorer {
  #documents;
  #averageLength;
  #found = new Map();

  constructor(documents) {
    this.#documents = documents.map(({ path, title, heading, body }) => ({
      path,
      tokens: [...title, ...PADDING, ...heading, ...PADDING, ...body],
    }));
    this.#averageLength = this.#documents.reduce((sum, { tokens }) => sum + tokens.length, 0) / documents.length;
  }

  /** For each document, the positions at which the words start. */
  #startsOf(words) {
    const fits = (word, token) =>
      word.endsWith("*") ? token?.word.startsWith(word.slice(0, -1)) : token?.word === word;
    const key = words.join(" ");
    if (!this.#found.has(key)) {
      const startsIn = (tokens) =>
        [...tokens.keys()].filter((at) => words.every((word, step) => fits(word, tokens[at + step])));
      this.#found.set(
        key,
        this.#documents.map(({ tokens }) => startsIn(tokens)),
      );
    }
    return this.#found.get(key);
  }

  /** Every match as `{ path, score }`, the best first. */
  search(query, { k1 = 1.2, b = 0.75, titleWeight = 1, proximityWeight = 1, burstiness = 0 } = {}) {
    const leaves = [];
    const prepare = (node, isWanted) => {
      if (node.not) return { not: prepare(node.not, !isWanted) };
      const [[kind, operands]] = Object.entries(node);
      if (!node.words) return { [kind]: operands.map((operand) => prepare(operand, isWanted)) };
      const starts = this.#startsOf(node.words);
      const held = starts.filter(({ length }) => length > 0).length;
      const idf = Math.log(1 + (starts.length - held + 0.5) / (held + 0.5));
      const burst = held === 0 ? 1 : (starts.reduce((sum, { length }) => sum + length, 0) / held) ** burstiness;
      leaves.push({ ...node, starts, isWanted, weight: idf * burst * (node.boost ?? 1) });
      return leaves.at(-1);
    };
    const root = prepare(query, true);
    const pairable = leaves.filter(
      ({ isWanted, boost, words }) => isWanted && boost !== 0 && !words.join().includes("*"),
    );
    const distinct = [...new Map(pairable.map((leaf) => [leaf.words.join(" "), leaf])).values()];
    const pairs = distinct
      .flatMap((one, place) =>
        distinct
          .slice(place + 1, place + 3)
          .map((other) => ({ one, other, weight: Math.min(one.weight, other.weight) })),
      )
      .sort((one, other) => other.weight - one.weight)
      .slice(0, 12);

    const hits = this.#documents.flatMap(({ path, tokens }, number) => {
      const saturated = (count) =>
        (count * (k1 + 1)) / (count + k1 * (1 - b + (b * tokens.length) / this.#averageLength));
      const scoreOf = (node) => {
        if (node.not) return scoreOf(node.not) === undefined ? 0 : undefined;
        if (node.words) {
          const found = node.starts[number].map((at) => tokens[at]);
          if (found.length === 0) return undefined;
          const inTitle = found.filter((token) => token.inTitle).length;
          const count = found.reduce((sum, { extra = 0 }) => sum + 1 + extra, 0);
          return node.weight * (saturated(count) + (titleWeight * inTitle * (k1 + 1)) / (inTitle + k1));
        }
        const scores = (node.and ?? node.or ?? node.prefer).map(scoreOf);
        const needed = node.and ? scores : node.prefer ? [scores[0]] : [scores.find((score) => score !== undefined)];
        return needed.includes(undefined) ? undefined : scores.reduce((sum, score) => sum + (score ?? 0), 0);
      };
      let score = scoreOf(root);
      if (score === undefined) return [];
      for (const { one, other, weight } of pairs) {
        const near = closeness(one, other, number);
        if (near > 0) score += proximityWeight * weight * saturated(near);
      }
      return { path, score };
    });
    return hits.sort((one, other) => other.score - one.score);
  }
}

/** Wherever one leaf is next followed by the other within five positions, 1 / distance². */
function closeness(one, other, number) {
  const places = [one, other]
    .flatMap((leaf) => leaf.starts[number].map((at) => ({ leaf, at })))
    .sort((first, second) => first.at - second.at);
  return places.reduce((sum, { leaf, at }, place) => {
    const before = places[place - 1];
    const distance = before && before.leaf !== leaf ? at - before.at - (before.leaf.words.length - 1) : 0;
    return distance >= 1 && distance <= 5 ? sum + 1 / distance ** 2 : sum;
  }, 0);
}
