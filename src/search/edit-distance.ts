/** How many slips a word of this length may hold and still be recognised. */
export function toleratedEdits(word: string): number {
  const length = [...word].length;
  return length < 3 ? 0 : length < 6 ? 1 : 2;
}

/**
 * Counts the insertions, deletions, substitutions and swaps between one word and many others. It keeps the work done
 * for the start that a word shares with the one before, so it is quickest on words in order.
 */
export class EditDistance {
  /** After `to`: a start of that word with which no word is within the limit, if there is one. */
  hopelessStart: string | undefined;
  private readonly target: readonly string[];
  private readonly limit: number;
  private readonly rows: number[][];
  private characters: string[] = [];

  constructor(target: string, limit: number) {
    this.target = [...target];
    this.limit = limit;
    this.rows = [Array.from({ length: this.target.length + 1 }, (_, column) => column)];
  }

  /** The distance, or anything above the limit if it is past that. */
  to(word: string): number {
    const characters = [...word];
    let done = 0;
    while (done + 1 < this.rows.length && characters[done] === this.characters[done]) done++;
    this.characters = characters;
    this.rows.length = done + 1;
    this.hopelessStart = undefined;
    for (; done < characters.length; done++) {
      const row = this.nextRow(done);
      if (row.every((distance) => distance > this.limit)) {
        this.hopelessStart = characters.slice(0, done + 1).join("");
        return this.limit + 1;
      }
      this.rows.push(row);
    }
    return this.rows[done][this.target.length];
  }

  private nextRow(place: number): number[] {
    const { target, characters, rows } = this;
    const above = rows[place];
    const row = [place + 1];
    for (let column = 0; column < target.length; column++) {
      const substitution = above[column] + (characters[place] === target[column] ? 0 : 1);
      const swapped =
        place > 0 && column > 0 && characters[place] === target[column - 1] && characters[place - 1] === target[column];
      const swap = swapped ? rows[place - 1][column - 1] + 1 : substitution;
      row.push(Math.min(substitution, swap, above[column + 1] + 1, row[column] + 1));
    }
    return row;
  }
}
