const HIGHEST_CODE_POINT = 0x10ffff;

/** The greatest edit distance that `word~` allows for a word of this length. */
export function toleratedEdits(word: string): number {
  const length = [...word].length;
  return length < 3 ? 0 : length < 6 ? 1 : 2;
}

/** The same for automatic correction, which is stricter: a number or a short word is seldom a typo. */
export function autoCorrectEdits(word: string): number {
  const length = /\d/.test(word) ? 0 : [...word].length;
  return length < 4 ? 0 : length < 8 ? 1 : 2;
}

/**
 * Counts the insertions, deletions, substitutions and swaps between one word and many others. It keeps the work done
 * for the start that a word shares with the one before, so it is quickest on words in order.
 */
export class EditDistance {
  /** Where a dictionary scan may skip to after `to`: no word between the last one and this text is within the limit. */
  nextCandidate: string | undefined;
  private readonly target: Int32Array;
  private readonly limit: number;
  /** Row `n` holds the distances from the first `n` of `codePoints` to each start of the target. */
  private readonly table: Int32Array;
  private readonly codePoints: Int32Array;
  private knownRows = 0;

  constructor(target: string, limit: number) {
    this.target = Int32Array.from(target, (character) => character.codePointAt(0) ?? 0);
    this.limit = limit;
    // A prefix longer than this is always past the limit.
    this.codePoints = new Int32Array(this.target.length + limit + 1);
    this.table = new Int32Array((this.codePoints.length + 1) * (this.target.length + 1));
    for (let column = 0; column <= this.target.length; column++) this.table[column] = column;
  }

  /** The distance, or anything above the limit if it is past that. */
  to(word: string): number {
    this.nextCandidate = undefined;
    let row = 0;
    for (let offset = 0; offset < word.length; row++) {
      const codePoint = word.codePointAt(offset) ?? 0;
      if (row === this.knownRows || this.codePoints[row] !== codePoint) {
        this.codePoints[row] = codePoint;
        this.knownRows = row;
        if (this.fillRowAfter(row) > this.limit) {
          this.nextCandidate = word.slice(0, offset) + String.fromCodePoint(this.nextInTarget(codePoint));
          return this.limit + 1;
        }
        this.knownRows++;
      }
      offset += codePoint > 0xffff ? 2 : 1;
    }
    return this.table[row * (this.target.length + 1) + this.target.length];
  }

  /** The target's next character above `codePoint`. If one character fails here, so does any that the target lacks. */
  private nextInTarget(codePoint: number): number {
    let next = HIGHEST_CODE_POINT;
    for (const candidate of this.target) if (candidate > codePoint && candidate < next) next = candidate;
    return next;
  }

  /** Returns the least distance in the new row. */
  private fillRowAfter(row: number): number {
    const { target, table } = this;
    const width = target.length + 1;
    const above = row * width;
    const here = above + width;
    const codePoint = this.codePoints[row];
    const previous = row > 0 ? this.codePoints[row - 1] : -1;
    let least = row + 1;
    table[here] = least;
    for (let column = 0; column < target.length; column++) {
      const substitution = table[above + column] + (codePoint === target[column] ? 0 : 1);
      const swapped = column > 0 && codePoint === target[column - 1] && previous === target[column];
      const swap = swapped ? table[above - width + column - 1] + 1 : substitution;
      const distance = Math.min(substitution, swap, table[above + column + 1] + 1, table[here + column] + 1);
      table[here + column + 1] = distance;
      least = Math.min(least, distance);
    }
    return least;
  }
}
