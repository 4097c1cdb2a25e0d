import { SECTION_BREAK } from "../../model/sections.js";
import type { SnippetPart } from "../search-result.js";
import type { TextMatch } from "./find-matches.js";

const ELLIPSIS = "…";
/** How far a cut moves to reach a space. Unspaced text is cut where it is. */
const SNAP_DISTANCE = 24;
const SENTENCE_END = /[.!?:;]\s|[。！？]/g;
/** Stored text has a line for each block. Those of menus, headings and tables of contents are shorter than this. */
const PROSE_LINE = 60;
/** The rest of a snippet is left for the words around its matches. */
const MATCHES_SHARE = 0.8;

export interface Passage {
  readonly start: number;
  readonly end: number;
  /** How many different words and phrases it holds. */
  readonly variety: number;
  /** The sum of their weights. */
  readonly weight: number;
  /** Whether it starts in running text. */
  readonly isProse: boolean;
  readonly score: number;
}

/**
 * The best run of matches for a snippet of `length`. It goes by the weight of the distinct leaves, then prefers running
 * text, then more matches, and then the earliest.
 */
export function bestPassage(
  text: string,
  matches: readonly TextMatch[],
  weights: readonly number[],
  length: number,
): Passage | undefined {
  const span = length * MATCHES_SHARE;
  const counts = new Map<number, number>();
  let best: Passage | undefined;
  let next = 0;
  for (const [first, { start, leaf }] of matches.entries()) {
    for (; next < matches.length && (next === first || matches[next].end - start <= span); next++) {
      counts.set(matches[next].leaf, (counts.get(matches[next].leaf) ?? 0) + 1);
    }
    const isProse = isInLongLine(text, start);
    let weight = 0;
    for (const held of counts.keys()) weight += weights[held];
    const score = weight + (isProse ? 1 / 2 : 0) + Math.min(next - first - counts.size, 2) / 8;
    if (best === undefined || score > best.score)
      best = { start, end: matches[next - 1].end, variety: counts.size, weight, isProse, score };
    const left = (counts.get(leaf) ?? 0) - 1;
    if (left > 0) counts.set(leaf, left);
    else counts.delete(leaf);
  }
  return best;
}

function isInLongLine(text: string, place: number): boolean {
  const before = text.slice(Math.max(place - PROSE_LINE, 0), place);
  const start = place - before.length + before.lastIndexOf("\n") + 1;
  return !text.slice(start, start + PROSE_LINE).includes("\n");
}

/** About `length` characters around the passage, or from the start if there is none, with the matches marked. */
export function cutSnippet(
  text: string,
  matches: readonly TextMatch[],
  passage: Passage | undefined,
  length: number,
): SnippetPart[] {
  const { start: coreStart = 0, end: coreEnd = 0 } = passage ?? {};
  const spare = Math.max(length - (coreEnd - coreStart), 0);
  const start = startOf(
    text,
    Math.min(coreStart - Math.floor(spare / 2), text.length - length, coreStart),
    coreStart,
    length,
  );
  const end = endOf(text, Math.max(start + length, coreEnd), coreEnd);
  const parts: SnippetPart[] = [];
  const add = (piece: string, match: boolean): void => {
    const last = parts.at(-1);
    if (last?.match === match) parts[parts.length - 1] = { text: last.text + piece, match };
    else if (piece !== "") parts.push({ text: piece, match });
  };
  let done = start;
  if (start > 0 && text[start - 2] !== SECTION_BREAK) add(ELLIPSIS, false);
  for (const match of matches) {
    const [from, to] = [Math.max(match.start, done), Math.min(match.end, end)];
    if (from >= to) continue;
    add(text.slice(done, from), false);
    add(text.slice(from, to), true);
    done = to;
  }
  add(text.slice(done, end) + (end < text.length ? ELLIPSIS : ""), false);
  return parts;
}

/** The start of a block, a sentence or else of a word, between `earliest` and `latest`. */
function startOf(text: string, earliest: number, latest: number, length: number): number {
  // A snippet does not begin in the section before.
  const section = text.slice(Math.max(earliest, 0), latest).lastIndexOf(`${SECTION_BREAK}\n`);
  if (section >= 0) return Math.max(earliest, 0) + section + 2;
  if (earliest <= 0) return text.startsWith(SECTION_BREAK) ? 2 : 0;
  const lead = text.slice(earliest, latest);
  const line = lead.lastIndexOf("\n");
  if (line >= 0) return earliest + line + 1;
  const [sentence] = lead.slice(0, length / 3).matchAll(SENTENCE_END);
  if (sentence !== undefined) return earliest + sentence.index + sentence[0].length;
  const space = lead.slice(0, SNAP_DISTANCE).search(/\s/);
  if (space >= 0) return earliest + space + 1;
  return splitsPair(text, earliest) ? earliest + 1 : earliest;
}

function endOf(text: string, latest: number, earliest: number): number {
  if (latest >= text.length) return text.length;
  const from = Math.max(earliest, latest - SNAP_DISTANCE);
  const space = text.slice(from, latest + 1).search(/\s\S*$/);
  if (space >= 0) return from + space;
  return splitsPair(text, latest) ? latest - 1 : latest;
}

function splitsPair(text: string, place: number): boolean {
  return (text.codePointAt(place - 1) ?? 0) > 0xffff;
}
