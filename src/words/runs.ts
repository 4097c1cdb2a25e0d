import type { Span } from "./compounds.js";
import { CharacterClass } from "./word-rules.js";

/** A maximal run of word characters or of unspaced ones, or one bump character. */
export class Run implements Span {
  readonly kind: "word" | "unspaced" | "bump";
  readonly start: number;
  end: number;
  /** Without the ignorable characters. A line end after a hyphen is one line feed. */
  text = "";
  /** Where the text goes on after something was left out: the place in `text`, and how far the original is ahead. */
  readonly #skips: [place: number, shift: number][] = [];

  constructor(kind: Run["kind"], start: number) {
    this.kind = kind;
    this.start = this.end = start;
  }

  add(characters: string, start: number): void {
    if (start !== this.end) this.#skips.push([this.text.length, start - this.start - this.text.length]);
    this.text += characters;
    this.end = start + characters.length;
  }

  /** Where a stretch of `text` stands in the original. */
  spanOf(start: number, end: number): Span {
    const original = (place: number): number =>
      this.start + place + (this.#skips.findLast(([from]) => from <= place)?.[1] ?? 0);
    return { start: original(start), end: original(end - 1) + 1 };
  }
}

const SOFT_HYPHEN = "\u00ad";
/** Blanks with one line end, or with a page end. The kernel's `endOfLineBreak` must match the same. */
const LINE_BREAK = /[ \t\r\n]*\f[ \t\r\n\f]*|[ \t\r]*\n[ \t\r]*(?![ \t\r\n])/y;

function kindOf(characterClass: CharacterClass): Run["kind"] | undefined {
  if (characterClass === CharacterClass.word) return "word";
  if (characterClass === CharacterClass.bump) return "bump";
  return characterClass === CharacterClass.separator ? undefined : "unspaced";
}

/** If a line ends at `index` and the run goes on after it, the place where it does. */
function afterLineBreak(text: string, index: number, run: Run): number | undefined {
  const endsInHyphen = /[^-][-‐]$/.test(run.text.slice(-2));
  if (run.kind === "word" && !endsInHyphen && text[index - 1] !== SOFT_HYPHEN) return undefined;
  LINE_BREAK.lastIndex = index;
  if (run.kind === "bump" || !LINE_BREAK.test(text)) return undefined;
  const next = LINE_BREAK.lastIndex;
  if (run.kind === "unspaced") return next;
  if (!/[A-Za-z\u0080-\uffff]/.test(text[next] ?? "")) return undefined;
  if (endsInHyphen) run.add("\n", index);
  return next;
}

export function runsOf(text: string, classify: (codePoint: number) => CharacterClass, joinsLines = false): Run[] {
  const runs: Run[] = [];
  let run: Run | undefined;
  for (let index = 0; index < text.length; ) {
    const codePoint = text.codePointAt(index) ?? 0;
    let characterClass = classify(codePoint);
    if (characterClass === CharacterClass.joiner) {
      characterClass = run?.kind === "word" ? CharacterClass.word : CharacterClass.ignorable;
    }
    const resumed = joinsLines && run && codePoint <= 0x20 ? afterLineBreak(text, index, run) : undefined;
    const next = resumed ?? index + (codePoint > 0xffff ? 2 : 1);
    if (resumed === undefined && characterClass !== CharacterClass.ignorable) {
      const kind = kindOf(characterClass);
      if (kind !== run?.kind || kind === "bump") {
        run = kind && new Run(kind, index);
        if (run) runs.push(run);
      }
      run?.add(text.slice(index, next), index);
    }
    index = next;
  }
  return runs;
}
