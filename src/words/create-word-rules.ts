import type { WordSettings } from "../config/schema.js";
import { type Alphabet, createAlphabet } from "./alphabet.js";
import { isWildcard, RunAnalyser } from "./run-analyser.js";
import { type Run, runsOf } from "./runs.js";
import {
  CharacterClass,
  type DropReason,
  type QueryTerm,
  type QueryWords,
  type RunWords,
  type Token,
  type WordRules,
} from "./word-rules.js";

export function createWordRules(settings: WordSettings): WordRules {
  const alphabet = createAlphabet(settings);
  const analyser = new RunAnalyser(settings, alphabet);
  let plainAscii: WordRules["plainAscii"];
  return {
    classify: alphabet.classify,
    analyseRun: (run) => analyseRun(run, analyser),
    foldUnspaced,
    // A search never asks for this.
    get plainAscii() {
      plainAscii ??= analyser.plainAscii();
      return plainAscii;
    },
    split: (text) => split(text, alphabet, analyser),
    splitQuery: (text, options) => splitQuery(text, options?.wildcards ?? false, alphabet, analyser),
    fold: alphabet.fold,
    codesOf: analyser.codesOf,
  };
}

function foldUnspaced(run: string): string {
  return run.normalize("NFKC");
}

function analyseRun(run: string, analyser: RunAnalyser): RunWords {
  const plain = analyser.plainWordsOf(run);
  if (plain) return { words: plain.map((word, index) => ({ word, step: index === 0 ? 1 : 0 })), gap: 0 };
  const words: { word: string; step: number }[] = [];
  let gap = 0;
  for (const piece of analyser.piecesOf(run)) {
    let step = gap + 1;
    for (const word of piece.words) {
      words.push({ word, step });
      step = gap = 0;
    }
    if (piece.bumps) gap++;
  }
  return { words, gap };
}

/** The pairs of an unspaced run. Where folding has moved the characters, each pair spans the whole run. */
function pairsOf(run: Run, firstPosition: number): Token[] {
  const folded = foldUnspaced(run.text);
  const aligned = folded.length === run.end - run.start;
  let offset = run.start;
  return [...folded].map((character, index, characters) => {
    const word = character + (characters[index + 1] ?? "");
    const start = aligned ? offset : run.start;
    offset += character.length;
    return { word, position: firstPosition + index, start, end: aligned ? start + word.length : run.end };
  });
}

function split(text: string, alphabet: Alphabet, analyser: RunAnalyser): Token[] {
  const tokens: Token[] = [];
  let position = 0;
  for (const run of runsOf(text, alphabet.classify)) {
    if (run.kind === "bump") {
      position++;
    } else if (run.kind === "unspaced") {
      for (const pair of pairsOf(run, position + 1)) {
        tokens.push(pair);
        position++;
      }
    } else {
      const aligned = run.text.length === run.end - run.start;
      for (const piece of analyser.piecesOf(run.text)) {
        const start = aligned ? run.start + piece.start : run.start;
        const end = aligned ? run.start + piece.end : run.end;
        if (piece.words.length > 0) position++;
        for (const word of piece.words) tokens.push({ word, position, start, end });
        if (piece.bumps) position++;
      }
    }
  }
  return tokens;
}

function splitQuery(text: string, wildcards: boolean, alphabet: Alphabet, analyser: RunAnalyser): QueryWords {
  const terms: QueryTerm[] = [];
  const dropped: { word: string; reason: DropReason }[] = [];
  const classify = (codePoint: number): CharacterClass =>
    wildcards && isWildcard(codePoint) ? CharacterClass.word : alphabet.classify(codePoint);
  let position = 0;
  let unspacedEnd = -1;
  for (const run of runsOf(text, classify)) {
    if (run.kind === "bump") {
      position++;
    } else if (run.kind === "unspaced") {
      const pairs = pairsOf(run, position + 1);
      position += pairs.length;
      unspacedEnd = run.end;
      // In a document the run may go on, so its last character is not a word of its own there.
      const match = pairs.length === 1 ? "prefix" : "exact";
      for (const pair of match === "prefix" ? pairs : pairs.slice(0, -1)) {
        terms.push({ words: [pair.word], folded: pair.word, match, position: pair.position });
      }
    } else {
      // Any part of an unspaced run matches as it is, so a star after one adds nothing.
      const runText = run.start === unspacedEnd ? run.text.replace(/^\*+/, "") : run.text;
      for (const { words, folded, isPattern, dropped: reason, bumps } of analyser.piecesOf(runText, wildcards)) {
        if (reason) dropped.push({ word: folded, reason });
        if (words.length > 0)
          terms.push({ words, folded, match: isPattern ? "pattern" : "exact", position: ++position });
        if (bumps) position++;
      }
    }
  }
  return { terms, dropped };
}
