import type { WordSettings } from "../config/schema.js";
import { type Alphabet, createAlphabet } from "./alphabet.js";
import { type Analyser, isWildcard, type JoinedPiece, type Piece, RunAnalyser } from "./run-analyser.js";
import { type Run, runsOf } from "./runs.js";
import { SpellingAnalyser } from "./spelling-analyser.js";
import {
  CharacterClass,
  type DropReason,
  MAX_COMPOUND_RUN_BYTES,
  MAX_RUN_BYTES,
  type QueryTerm,
  type QueryWords,
  type RunWords,
  type Spelling,
  type Token,
  type WordRules,
} from "./word-rules.js";

/** `languages` counts only under the directive Language. With several, a word has a stem in each. */
export function createWordRules(settings: WordSettings, languages: readonly string[] = ["en"]): WordRules {
  return rulesFor(settings, createAlphabet(settings), languages);
}

function rulesFor(settings: WordSettings, alphabet: Alphabet, languages: readonly string[]): WordRules {
  const { language, foldAccents, compoundWords, joinLines = false } = settings;
  const keepsSpellings = language !== undefined || foldAccents || compoundWords || joinLines;
  const analyser = keepsSpellings
    ? new SpellingAnalyser(settings, alphabet, languages)
    : new RunAnalyser(settings, alphabet);
  let plainAscii: WordRules["plainAscii"];
  return {
    classify: alphabet.classify,
    analyseRun: (run) => analyseRun(run, analyser),
    foldUnspaced,
    // Computed on first use, since only indexing needs it.
    get plainAscii() {
      plainAscii ??= analyser instanceof RunAnalyser ? analyser.plainAscii() : undefined;
      return plainAscii;
    },
    get plainCompounds() {
      return analyser instanceof SpellingAnalyser ? analyser.plainCompounds : undefined;
    },
    asciiStartOf: analyser instanceof SpellingAnalyser ? analyser.asciiStartOf : undefined,
    maxRunBytes: keepsSpellings ? MAX_COMPOUND_RUN_BYTES : MAX_RUN_BYTES,
    joinsLines: joinLines,
    split: (text) => split(runsOf(text, alphabet.classify, joinLines), analyser),
    splitQuery: (text, options) => splitQuery(text, options?.wildcards ?? false, alphabet, analyser),
    fold: alphabet.fold,
    codesOf: analyser.codesOf,
    spellingOf: analyser instanceof SpellingAnalyser ? analyser.spellingOf : undefined,
    inLanguages: (others) => rulesFor(settings, alphabet, others),
  };
}

function foldUnspaced(run: string): string {
  return run.normalize("NFKC");
}

/** The index words that a compound adds at its first part. `--verbose` adds none, since its word is that of its one part. */
function addedWords({ words }: JoinedPiece, piece: Piece): readonly string[] {
  return words[0] === piece.words[0] ? [] : words;
}

function analyseRun(run: string, analyser: Analyser): RunWords {
  const plain = analyser.plainWordsOf(run);
  if (plain) {
    const words = plain.map((word, index) => ({ word, step: index === 0 ? 1 : 0 }));
    const isSpelled = analyser instanceof SpellingAnalyser && plain.length > 0;
    return { words, gap: 0, spellings: isSpelled ? [{ written: run, key: run }] : undefined };
  }
  const words: { word: string; step: number }[] = [];
  const spellings: Spelling[] = [];
  const compounds: Spelling[] = [];
  let gap = 0;
  for (const piece of analyser.piecesOf(run)) {
    let step = gap + 1;
    for (const word of piece.words) {
      words.push({ word, step });
      step = gap = 0;
    }
    if (piece.spelling && piece.words.length > 0) spellings.push(piece.spelling);
    for (const compound of piece.compounds ?? []) {
      for (const word of addedWords(compound, piece)) if (words.at(-1)?.word !== word) words.push({ word, step: 0 });
      compounds.push(compound.spelling);
    }
    if (piece.bumps) gap++;
  }
  return { words, gap, spellings, compounds };
}

/** The pairs of an unspaced run. Where folding has moved the characters, each pair spans the whole run. */
function pairsOf(run: Run, firstPosition: number): Token[] {
  const folded = foldUnspaced(run.text);
  const aligned = folded.length === run.text.length;
  let offset = 0;
  return [...folded].map((character, index, characters) => {
    const word = character + (characters[index + 1] ?? "");
    const { start, end } = aligned ? run.spanOf(offset, offset + word.length) : run;
    offset += character.length;
    return { word, position: firstPosition + index, start, end };
  });
}

function split(runs: readonly Run[], analyser: Analyser): Token[] {
  const tokens: Token[] = [];
  let position = 0;
  for (const run of runs) {
    if (run.kind === "bump") {
      position++;
    } else if (run.kind === "unspaced") {
      for (const pair of pairsOf(run, position + 1)) {
        tokens.push(pair);
        position++;
      }
    } else {
      for (const piece of analyser.piecesOf(run.text)) {
        if (piece.words.length > 0) position++;
        for (const word of piece.words) tokens.push({ word, position, ...run.spanOf(piece.start, piece.end) });
        for (const compound of piece.compounds ?? []) {
          for (const word of addedWords(compound, piece)) {
            if (tokens.at(-1)?.word !== word)
              tokens.push({ word, position, ...run.spanOf(compound.start, compound.end) });
          }
        }
        if (piece.bumps) position++;
      }
    }
  }
  return tokens;
}

function splitQuery(text: string, wildcards: boolean, alphabet: Alphabet, analyser: Analyser): QueryWords {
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
      for (const piece of analyser.piecesOf(runText, wildcards)) {
        const { words, folded, spelling, dropped: reason } = piece;
        if (reason) dropped.push({ word: folded, reason });
        if (words.length > 0) {
          const term: QueryTerm = { words, folded, match: piece.isPattern ? "pattern" : "exact", position: ++position };
          terms.push(spelling ? { ...term, spelling, compound: piece.compounds?.at(-1) } : term);
        }
        if (piece.bumps) position++;
      }
    }
  }
  return { terms, dropped };
}
