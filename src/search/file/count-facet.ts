import type { PropertyDefinition } from "../../config/schema.js";
import type { Facet, FacetCount } from "../reader.js";
import type { TimeSlice } from "../time-slice.js";
import { endOfPrefix } from "./filters.js";
import { type PlacedSegment, SegmentDocument } from "./segment-document.js";

const STEPS_PER_STRING = 20;

/** All of `matches` must lie in one table of documents. */
export function countFacet(
  facet: Facet,
  placed: PlacedSegment,
  matches: Int32Array,
  timeSlice: TimeSlice,
): Promise<FacetCount[]> {
  return "folderAfter" in facet
    ? countFolders(facet.folderAfter, placed, matches, timeSlice)
    : countValues(facet, placed, matches, timeSlice);
}

async function countValues(
  property: PropertyDefinition,
  placed: PlacedSegment,
  matches: Int32Array,
  timeSlice: TimeSlice,
): Promise<FacetCount[]> {
  const { documents, start } = placed.segment.tableOf(matches[0]);
  const column = documents.sortColumn(property);
  const byRank = new Map<number, { document: number; count: number }>();
  for (let place = 0; place < matches.length; place++) {
    const document = matches[place];
    const rank = column.rank(document - start);
    const group = byRank.get(rank);
    if (group === undefined) byRank.set(rank, { document, count: 1 });
    else group.count++;
    if (timeSlice.due(4)) await timeSlice.pause();
  }
  const counts: FacetCount[] = [];
  for (const { document, count } of byRank.values()) {
    const key = column.key(document - start);
    if (key !== undefined) counts.push({ key, count, first: new SegmentDocument(placed, document) });
    if (timeSlice.due(STEPS_PER_STRING)) await timeSlice.pause();
  }
  return counts;
}

/** A folder's documents are consecutive, so only one path of each is read. */
async function countFolders(
  after: number,
  placed: PlacedSegment,
  matches: Int32Array,
  timeSlice: TimeSlice,
): Promise<FacetCount[]> {
  const counts: FacetCount[] = [];
  for (let place = 0; place < matches.length; ) {
    const start = place;
    const document = matches[place++];
    const first = new SegmentDocument(placed, document);
    const folder = first.path.slice(0, first.path.indexOf("/", after) + 1);
    if (folder !== "") {
      const end = first.table.start + endOfPrefix(first.table.documents, document - first.table.start, folder);
      while (place < matches.length && matches[place] < end) place++;
      counts.push({ key: folder, count: place - start, first });
    }
    if (timeSlice.due(STEPS_PER_STRING * (folder === "" ? 1 : 20))) await timeSlice.pause();
  }
  return counts;
}
