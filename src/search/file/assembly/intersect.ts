import { DocIterator } from "../../../storage/assembly/iterator";
import { Vector } from "../../../storage/assembly/vector";
import { END } from "../../../storage/format/constants";

/**
 * A long search runs as slices of a segment's documents, with a pause after each. An iterator that would have to look
 * beyond the slice for its next match may give `END`.
 */
export let sliceEnd: i32 = 0;

export function setSliceEnd(end: i32): void {
  sliceEnd = end;
}

/** A word that the query repeats is listed once. */
export function insertByCost(list: Vector<DocIterator>, iterator: DocIterator): void {
  for (let place: u32 = 0; place < list.length; place++) if (list.get(place) === iterator) return;
  let place = list.length;
  list.push(iterator);
  for (; place > 0 && list.get(place - 1).cost > iterator.cost; place--) list.set(place, list.get(place - 1));
  list.set(place, iterator);
}

/** Moves all the iterators to the first document from `target` on that they share. The first of them leads. */
export function intersect(iterators: Vector<DocIterator>, target: i32): i32 {
  const lead = iterators.get(0);
  let doc = lead.seek(target);
  for (let place: u32 = 1; place < iterators.length && doc < sliceEnd; ) {
    const found = iterators.get(place).seek(doc);
    place = found === doc ? place + 1 : 1;
    if (found >= sliceEnd) return END;
    doc = lead.seek(found);
  }
  return doc < sliceEnd ? doc : END;
}
