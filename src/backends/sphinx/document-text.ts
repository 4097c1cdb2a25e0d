// A document's words as the text that Sphinx indexes.
import { Structure } from "../../model/structure.js";
import type { NewDocument } from "../server.js";
import { MAX_POSITION, tooLong } from "../word-window.js";

/** Too short to be indexed. */
const GAP = "x";

interface DocumentText {
  /** Every field in turn, each word at its position. A token names its field, so no phrase can span two. */
  readonly body: string;
  /** Words that share a position with one in `body`, such as a second sound code. */
  readonly twins: string;
  /** These repeat words of `body`, to raise the rank. */
  readonly title: string;
  readonly heading: string;
}

export function textOf({ path, fields }: NewDocument): DocumentText {
  const parts: string[] = [];
  const [twins, title, heading]: string[][] = [[], [], []];
  let positions = 0;
  for (const { tokens, ends, places } of fields) {
    let [first, last] = [MAX_POSITION, 0];
    for (const place of places) {
      first = Math.min(first, place >> 8);
      last = Math.max(last, place >> 8);
    }
    positions += last - first + 1;
    if (positions > MAX_POSITION) throw tooLong(path);
    const line = new Array<string>(last - first + 1).fill(GAP);
    for (let word = 0, at = 0; word < tokens.length; word++) {
      const token = tokens[word];
      for (; at < ends[word]; at++) {
        const place = places[at];
        const taken = line[(place >> 8) - first];
        if (taken === GAP) line[(place >> 8) - first] = token;
        else if (taken !== token) twins.push(token);
        if (place & Structure.title) title.push(token);
        if (place & Structure.heading) heading.push(token);
      }
    }
    parts.push(line.join(" "));
  }
  return { body: parts.join(" "), twins: twins.join(" "), title: title.join(" "), heading: heading.join(" ") };
}
