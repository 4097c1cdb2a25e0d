// Takes apart names such as `readTideTable`, `MAX_POOL_SIZE`, `2.4.1` and `C++`.
import { isEmoji, lazily } from "./unicode.js";

/** A stretch of a run, in UTF-16 offsets. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Parts that are also one word. Its span takes in signs such as the dashes of `--verbose`, so one part may do. */
export interface Compound extends Span {
  /** The numbers of its first and last part. */
  readonly first: number;
  readonly last: number;
  /** Two parts may be a word that takes endings, as `e-mail` and `WebSocket` do. More are a name. */
  readonly isStemmed: boolean;
}

export interface Division {
  readonly parts: readonly Span[];
  /** Of two that begin alike, the longer comes later. */
  readonly compounds: readonly Compound[];
}

/** How tightly a part is joined to the one before. `a.b_cD` holds the compounds `cD`, `b_cD` and `a.b_cD`. */
const [APART, DOT, UNDERSCORE, TIGHT] = [0, 1, 2, 3];

/** What a character is. Letters without case count as lower case. */
const [SIGN, LOWER, UPPER, DIGIT, SUPERSCRIPT, EMOJI] = [0, 1, 2, 3, 4, 5];

/** A longer string with capitals inside is data, such as Base64, and no name. */
const LONGEST_NAME = 64;

const upperCase = lazily("\\p{Lu}");

function isFlagLetter(codePoint: number): boolean {
  return codePoint >= 0x1f1e6 && codePoint <= 0x1f1ff;
}

export class CompoundSplitter {
  readonly #isSign: (codePoint: number) => boolean;
  readonly #splitsNames: boolean;
  readonly #kinds = new Map<number, number>();
  readonly #asciiKinds: Uint8Array;

  /** `isSign` tells the characters that are in no word. Without `splitsNames`, only a line end joins parts. */
  constructor(isSign: (codePoint: number) => boolean, splitsNames: boolean) {
    this.#isSign = isSign;
    this.#splitsNames = splitsNames;
    this.#asciiKinds = Uint8Array.from({ length: 0x80 }, (_, code) => this.#classify(code));
  }

  /** With `wildcards`, `*` and `?` count as letters. */
  divide(run: string, wildcards: boolean): Division {
    const parts = this.#partsOf(run, wildcards);
    const compounds: Compound[] = [];
    const bonds = parts.map((part, number) => (number === 0 ? APART : this.#bond(run, parts[number - 1], part)));
    for (let first = 0; first < parts.length; first++) {
      let last = first;
      for (let level = TIGHT; level > bonds[first]; level--) {
        const shorter = last;
        while (bonds[last + 1] >= level) last++;
        const { start, end } = level === DOT ? this.#withSigns(run, parts, first, last) : spanOf(parts, first, last);
        const hasSigns = start < parts[first].start || end > parts[last].end;
        if (last > shorter || hasSigns)
          compounds.push({ first, last, start, end, isStemmed: isStemmed(run, parts, first, last) });
      }
    }
    return { parts, compounds };
  }

  #partsOf(run: string, wildcards: boolean): Span[] {
    const parts: Span[] = [];
    let start = 0;
    let before = SIGN;
    for (let index = 0; index <= run.length; ) {
      const codePoint = run.codePointAt(index) ?? 0;
      const kind = wildcards && (codePoint === 0x2a || codePoint === 0x3f) ? LOWER : this.#kindOf(codePoint);
      const endsFlag = index - start === 2 && isFlagLetter(codePoint) && isFlagLetter(run.codePointAt(start) ?? 0);
      if (Math.min(kind, DIGIT) === SIGN || before === SIGN || (Math.max(kind, before) > DIGIT && !endsFlag)) {
        if (kind !== SUPERSCRIPT || before !== SUPERSCRIPT) {
          if (before !== SIGN) this.#addWords(parts, run, start, index);
          start = index;
        }
      }
      before = kind;
      index += codePoint > 0xffff ? 2 : 1;
    }
    return parts;
  }

  /** Adds letters and digits, divided where a capital starts a word or a dotted number starts. */
  #addWords(parts: Span[], run: string, from: number, end: number): void {
    let start = from;
    if (this.#splitsNames && end - from <= LONGEST_NAME) {
      const kindAt = (index: number): number => (index < end ? this.#kindOf(run.charCodeAt(index)) : SIGN);
      let number = end;
      if (run[end] === "." && this.#kindOf(run.charCodeAt(end + 1) || 0) === DIGIT) {
        while (number > from && kindAt(number - 1) === DIGIT) number--;
      }
      for (let index = from + 1; index < end; index++) {
        // `HTTPServer` is two words, but `URLs` and `IPv6` are one.
        const startsWord =
          kindAt(index) === UPPER &&
          (kindAt(index - 1) === LOWER || (kindAt(index + 1) === LOWER && kindAt(index + 2) === LOWER));
        if (!startsWord && index !== number) continue;
        parts.push({ start, end: index });
        start = index;
      }
    }
    parts.push({ start, end });
  }

  #bond(run: string, before: Span, part: Span): number {
    const between = run.slice(before.end, part.start);
    if (between === "\u200b" || between === "-\n" || between === "‐\n") return TIGHT;
    if (!this.#splitsNames || [before, part].some(({ start }) => isEmoji(run.codePointAt(start) ?? 0))) return APART;
    if (between === "") return TIGHT;
    if (/^_+$/.test(between)) return UNDERSCORE;
    return /^_*[-.‐‑\u00b7\u05f4]_*$/.test(between) ? DOT : APART;
  }

  /** The span with the signs that belong to a name: `--no-gui`, `.htaccess`, `__init__`, `C++`, `C#`. */
  #withSigns(run: string, parts: readonly Span[], first: number, last: number): Span {
    const { start, end } = spanOf(parts, first, last);
    if (!this.#splitsNames || (start === 0 && end === run.length)) return { start, end };
    const lead = first === 0 ? /^(?:--?|[.#]|__?)$/.exec(run.slice(0, start)) : null;
    const after = run.slice(end, parts[last + 1]?.start);
    const tail = /^(?:\+\+|__?)(?![+_])/.exec(after) ?? (last === parts.length - 1 ? /^#(?!#)/.exec(after) : null);
    return { start: start - (lead?.[0].length ?? 0), end: end + (tail?.[0].length ?? 0) };
  }

  #kindOf(codePoint: number): number {
    if (codePoint < 0x80) return this.#asciiKinds[codePoint];
    let kind = this.#kinds.get(codePoint);
    if (kind === undefined) {
      kind = this.#classify(codePoint);
      this.#kinds.set(codePoint, kind);
    }
    return kind;
  }

  #classify(codePoint: number): number {
    if (this.#splitsNames && isEmoji(codePoint)) return EMOJI;
    if (this.#isSign(codePoint)) return SIGN;
    const character = String.fromCodePoint(codePoint);
    if (codePoint < 0x80) return /\d/.test(character) ? DIGIT : /[A-Z]/.test(character) ? UPPER : LOWER;
    if (this.#splitsNames && /[¹²³⁰⁴-⁹]/.test(character)) return SUPERSCRIPT;
    return upperCase().test(character) ? UPPER : LOWER;
  }
}

function isStemmed(run: string, parts: readonly Span[], first: number, last: number): boolean {
  return first === last || (last === first + 1 && !/[._]/.test(run.slice(parts[first].end, parts[last].start)));
}

function spanOf(parts: readonly Span[], first: number, last: number): Span {
  return { start: parts[first].start, end: parts[last].end };
}

/** A compound as one word. A sign stays between digits, so that `2.4.1` is not 241, and at the end of `C++` and `C#`. */
export function joined(written: string): string {
  return written.replace(/(?<!\d)[-._‐‑\u00b7\u05f4\u200b\n]+|[-._‐‑\u00b7\u05f4\u200b\n]+(?!\d)|^#/g, "");
}
