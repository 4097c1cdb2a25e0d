// What a segment costs in memory, and the limit that stops one huge document from taking it all.
import { expansions } from "./expansions";
import { refuseDocument } from "./host";
import { entryCount, longKeys } from "./terms";
import { tokens } from "./tokens";

let costLimit: f64 = Infinity;

/** The bytes that the segment takes now and will take to invert. */
export function segmentCost(): f64 {
  return <f64>tokens.used * 3 + <f64>entryCount() * 56 + <f64>longKeys.used * 2 + <f64>expansions.used;
}

export function limitGrowth(bytes: f64): void {
  costLimit = segmentCost() + bytes;
}

/** The host throws if the limit is passed. */
export function checkCost(): void {
  if (segmentCost() > costLimit) refuseDocument();
}
