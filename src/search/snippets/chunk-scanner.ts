import { isAscii } from "../../words/unicode.js";
import { CharacterClass, type Token, type WordRules } from "../../words/word-rules.js";
import type { Term } from "../query.js";
import { fixedStartOf, termTest } from "../terms.js";

const TABLE_BITS = 14;
/** A longer chunk, such as a sentence of Chinese, is unlikely to come again. */
const LONGEST_CACHED = 40;
const MOST_SOUGHT_LETTERS = 8;

/** The text between two separators. Its words are the same wherever it stands. */
interface Chunk {
  readonly text: string;
  readonly tokens: readonly Token[];
  /** The id of the scanner that last tested it, and whether it holds a word that this scanner seeks. */
  testedBy: number;
  isWanted: boolean;
}

interface Part {
  readonly start: number;
  readonly end: number;
  /** Set if the part is one cached chunk. Their offsets count from `start`. */
  readonly tokens?: readonly Token[];
}

/** A cache of tokenised chunks, shared by all searches of an index. A chunk evicts any other with its hash. */
interface ChunkCache {
  readonly chunks: (Chunk | undefined)[];
  readonly separatesAscii: Uint8Array;
}

const caches = new WeakMap<WordRules, ChunkCache>();
let scannerCount = 0;

function cacheFor(rules: WordRules): ChunkCache {
  const cache = caches.get(rules) ?? {
    chunks: new Array(1 << TABLE_BITS).fill(undefined),
    separatesAscii: Uint8Array.from(
      { length: 0x80 },
      (_, code) => +(rules.classify(code) === CharacterClass.separator),
    ),
  };
  caches.set(rules, cache);
  return cache;
}

/** Finds the few parts of a text that are worth splitting into tokens, and makes no string or object for the rest. */
export class ChunkScanner {
  private readonly id = ++scannerCount;
  private readonly rules: WordRules;
  private readonly cache: ChunkCache;
  private readonly wants: (token: Token) => boolean;
  private readonly prefilter: RegExp | undefined;
  private readonly reach: number;

  /** A part begins with a word of one of the terms, and holds at least `reach` more words if the text has them. */
  constructor(rules: WordRules, terms: readonly Term[], reach: number) {
    const tests = terms.map(termTest);
    this.rules = rules;
    this.cache = cacheFor(rules);
    this.wants = ({ word }) => tests.some((test) => test(word));
    this.prefilter = prefilterOf(rules, terms);
    this.reach = reach;
  }

  partsOf(text: string): Part[] {
    const parts: Part[] = [];
    let owed = 0;
    for (let index = 0; index < text.length; index++) {
      if (owed === 0) index = this.skip(text, index);
      const start = index;
      let hash = 0;
      for (; index < text.length; index++) {
        const code = text.charCodeAt(index);
        if (this.separates(code)) break;
        hash = Math.imul(hash ^ code, 0x9e3779b1);
      }
      if (index === start) continue;
      const chunk = index - start > LONGEST_CACHED ? undefined : this.chunkAt(text, start, index, hash);
      const isWanted = chunk === undefined || chunk.isWanted;
      if (owed > 0) parts[parts.length - 1] = { start: parts[parts.length - 1].start, end: index };
      else if (isWanted) parts.push({ start, end: index, tokens: chunk?.tokens });
      if (isWanted) owed = this.reach;
      else if (owed > 0 && chunk.tokens.length > 0) owed--;
    }
    return parts;
  }

  /** Skips from a position between chunks to the start of the next chunk that may hold a match. */
  private skip(text: string, from: number): number {
    const { prefilter } = this;
    if (prefilter === undefined || text.charCodeAt(from) >= 0x80) return from;
    prefilter.lastIndex = from;
    if (!prefilter.test(text)) return text.length;
    let start = prefilter.lastIndex - 1;
    while (start > from && !this.separates(text.charCodeAt(start - 1))) start--;
    return start;
  }

  private separates(code: number): boolean {
    if (code < 0x80) return this.cache.separatesAscii[code] === 1;
    // Half of a surrogate pair never separates, so that the pair stays in one chunk.
    return (code < 0xd800 || code > 0xdfff) && this.rules.classify(code) === CharacterClass.separator;
  }

  private chunkAt(text: string, start: number, end: number, hash: number): Chunk {
    const place = hash >>> (32 - TABLE_BITS);
    let chunk = this.cache.chunks[place];
    if (chunk === undefined || !standsAt(chunk.text, text, start, end)) {
      // A plain slice would keep the whole text in memory.
      const copy = ` ${text.slice(start, end)}`.slice(1);
      chunk = { text: copy, tokens: this.rules.split(copy), testedBy: 0, isWanted: false };
      this.cache.chunks[place] = chunk;
    }
    if (chunk.testedBy !== this.id) {
      chunk.testedBy = this.id;
      chunk.isWanted = chunk.tokens.some(this.wants);
    }
    return chunk;
  }
}

function standsAt(known: string, text: string, start: number, end: number): boolean {
  if (known.length !== end - start) return false;
  for (let index = start; index < end; index++) {
    if (known.charCodeAt(index - start) !== text.charCodeAt(index)) return false;
  }
  return true;
}

/**
 * A quick pattern that matches inside every word that one of the terms could match, so that a scan can skip the text
 * between. Undefined where plain letters can stand for others, as under most stemmers.
 */
function prefilterOf(rules: WordRules, terms: readonly Term[]): RegExp | undefined {
  const starts = terms.map(fixedStartOf);
  const { asciiStartOf } = rules;
  if (starts.includes("") || (asciiStartOf ?? rules.plainAscii) === undefined) return undefined;
  let signs = "";
  for (const sign of "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~") {
    if (rules.classify(sign.charCodeAt(0)) === CharacterClass.word) signs += `\\${sign}`;
  }
  // Whatever else can be part of a word may be translated or folded into anything.
  if (asciiStartOf === undefined) {
    const plain = starts.filter((start) => /^[a-z0-9]+$/.test(start));
    return new RegExp([...plain, `[\\x80-\\uffff${signs}]`].join("|"), "gi");
  }
  const letters = starts.filter(isAscii).map((start) => [...asciiStartOf(start).slice(0, MOST_SOUGHT_LETTERS)]);
  const spelled = new Set(letters.map((start) => start.join(`[${signs}]*`)));
  return spelled.has("") ? undefined : new RegExp([...spelled, "[\\x80-\\uffff]"].join("|"), "gi");
}
