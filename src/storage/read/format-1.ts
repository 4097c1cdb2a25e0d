// A segment of format 1 is one extent, with one directory for its terms and its only table of documents. Both have
// the layout of format 2 but for the terms' own bytes, which ../assembly/format-1/ reads.
import type { SegmentDirectory, TableDirectory } from "../format/layout.js";
import { isSoundSegment } from "./check-shapes.js";
import type { Pages } from "./pages.js";

type Format1Directory = TableDirectory & Pick<SegmentDirectory, "dictionary">;

function segmentPartOf({ dictionary, documents, fields }: Format1Directory): SegmentDirectory {
  return { dictionary, tables: [documents], fields };
}

export function readFormat1Directory(pages: Pages): SegmentDirectory {
  return segmentPartOf(pages.readDirectory((value) => isSoundSegment(segmentPartOf(value), [pages.length])));
}
