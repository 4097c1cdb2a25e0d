import type { SegmentReader } from "../../storage/index-reader.js";
import type { Pace } from "../pace.js";
import type { Weighing } from "../scoring.js";

/** One segment, as one search sees it. */
export interface SegmentScope {
  readonly segment: SegmentReader;
  /** Flags of `Structure`, one of which each word must carry; 0 for anywhere. */
  readonly structures: number;
  readonly weighing: Weighing;
  readonly pace: Pace;
}
