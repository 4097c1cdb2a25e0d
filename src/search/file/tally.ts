import { Structure } from "../../model/structure.js";
import { END, type Postings } from "../../storage/index-reader.js";
import type { Leaf } from "../query.js";
import type { Counts, Weighing } from "../scoring.js";
import { visitPostings } from "./expand-term.js";
import { type Occurrences, openOccurrences } from "./occurrences.js";
import type { SegmentScope } from "./segment-scope.js";

/** The documents of one segment that hold a leaf, in ascending order, with what scoring needs of each. */
export class Tally {
  readonly documents: number[] = [];
  readonly frequencies: number[] = [];
  readonly inTitle: number[] = [];
  occurrences = 0;

  add(document: number, frequency: number, inTitle: number): void {
    this.documents.push(document);
    this.frequencies.push(frequency);
    this.inTitle.push(inTitle);
  }
}

/** Counts a phrase, a wildcard or a word in a context as if it were one word, whose rarity is then known. */
export async function tallyLeaf(leaf: Leaf, scope: SegmentScope): Promise<Tally> {
  if (leaf.slots.length === 1 && scope.structures === 0) return tallyWords(leaf, scope);
  const { weighing, pace } = scope;
  const tally = new Tally();
  const occurrences = await openOccurrences(leaf, scope);
  if (occurrences === undefined) return tally;
  for (let document = occurrences.seek(0); document !== END; document = occurrences.seek(document + 1)) {
    const steps = (occurrences.frequency + 10) * leaf.slots.length;
    occurrences.readPositions();
    if (occurrences.frequency > 0) {
      const counts = countsOf(occurrences);
      tally.occurrences += counts.frequency;
      tally.add(document, weighing.frequencyOf(counts), counts.inTitle);
    }
    if (pace.due(steps)) await pace.pause();
  }
  return tally;
}

function countsOf({ frequency, structures }: Occurrences): Counts {
  const counts = { frequency, inTitle: 0, inHeading: 0, inEmphasis: 0, inComment: 0, inMeta: 0 };
  for (let place = 0; place < frequency; place++) {
    const structure = structures[place];
    if (structure & Structure.title) counts.inTitle++;
    if (structure & Structure.heading) counts.inHeading++;
    if (structure & Structure.emphasis) counts.inEmphasis++;
    if (structure & Structure.comment) counts.inComment++;
    if (structure & Structure.meta) counts.inMeta++;
  }
  return counts;
}

/** Needs no positions: the words' counts are summed in a table of all documents. */
async function tallyWords({ field, slots }: Leaf, { segment, weighing, pace }: SegmentScope): Promise<Tally> {
  const sums = new Float64Array(2 * segment.documentCount);
  const tally = new Tally();
  await visitPostings(segment, field, slots[0].terms, pace, (postings) => addPostings(sums, postings, weighing, tally));
  for (let place = 0; place < sums.length; place += 2) {
    if (sums[place] > 0) tally.add(place >> 1, sums[place], sums[place + 1]);
  }
  if (pace.due(segment.documentCount)) await pace.pause();
  return tally;
}

function addPostings(sums: Float64Array, postings: Postings, weighing: Weighing, tally: Tally): void {
  for (let document = postings.advance(); document !== END; document = postings.advance()) {
    tally.occurrences += postings.frequency;
    sums[2 * document] += weighing.frequencyOf(postings);
    sums[2 * document + 1] += postings.inTitle;
  }
}
