import { BlockPostings } from "./block-postings";
import { Format1Postings } from "./format-1/postings";
import { Postings, Segment } from "./postings";
import { ShortPostings } from "./short-postings";

/** `detail` is from the term's entry in the dictionary. */
export function newPostings(segment: Segment, detail: u32): Postings {
  if (segment.format === 1) return new Format1Postings(segment);
  return detail ? new BlockPostings(segment) : new ShortPostings(segment);
}

/** Opens one term after another with no new memory. Each call ends the use of what the one before gave. */
@final
export class PostingsPool {
  private readonly short: Postings;
  private readonly long: Postings;

  constructor(segment: Segment) {
    this.short = newPostings(segment, 0);
    this.long = newPostings(segment, 1);
  }

  open(offset: u32, length: u32, docFreq: u32, detail: u32): Postings {
    const postings = detail ? this.long : this.short;
    postings.open(offset, length, docFreq, detail);
    return postings;
  }
}
