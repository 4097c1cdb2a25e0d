// The most memory that one document may take while it is indexed. One that needs more fails alone.
import { forCaller } from "../model/caller.js";
import type { RunOptions } from "./run-options.js";

const MEGABYTE = 2 ** 20;
const DEFAULT_MEGABYTES = 1024;
/** A small `--memory` asks for small segments, and is not meant to refuse ordinary documents. */
const LEAST_MEGABYTES = 64;
/** The kernel has 4 GB of addresses, and leaves some behind whenever a region grows. */
const MOST_MEGABYTES = 2048;
/** A body is held as it was read, and again in the kernel. */
export const COPIES_OF_BODY = 2;

export interface DocumentMemory {
  readonly bytes: number;
  /** The setting behind it, for messages. */
  readonly name: string;
}

export function documentMemoryOf({ documentMegabytes, settings }: RunOptions): DocumentMemory {
  // In a container, the system would kill the run long before the default is reached.
  const halfOfCap = (process.constrainedMemory() || Infinity) / 2 / MEGABYTE;
  const byDefault = Math.max(DEFAULT_MEGABYTES, (4 * settings.maxDocumentSize) / MEGABYTE);
  const wanted = documentMegabytes ?? Math.floor(Math.min(byDefault, halfOfCap));
  const megabytes = Math.min(Math.max(wanted, LEAST_MEGABYTES), MOST_MEGABYTES);
  return { bytes: megabytes * MEGABYTE, name: forCaller("--memory", "the option 'memoryMegabytes'") };
}

/** The largest body that can be indexed within the limit. */
export function largestBody({ bytes }: DocumentMemory): number {
  return bytes / COPIES_OF_BODY;
}

export function tooMuchMemory(path: string, { bytes, name }: DocumentMemory): string {
  const cure = bytes < MOST_MEGABYTES * MEGABYTE ? `Raise ${name}` : "Split it";
  return (
    `Skipped '${path}': it needs more than the limit of ${bytes / MEGABYTE} MB of memory for one document. ` +
    `${cure}, or set TruncateDocSize to index its start.`
  );
}

/** MaxDocumentSize for filters, which need not put out more than could be indexed. */
export function largestFilterOutput(options: RunOptions): number {
  return Math.min(options.settings.maxDocumentSize, largestBody(documentMemoryOf(options)));
}

/** A filter takes its limit for MaxDocumentSize, even where memory has set it. */
export function withMemoryAdvice(failure: string, options: RunOptions): string {
  const limit = largestFilterOutput(options);
  if (limit === options.settings.maxDocumentSize || !failure.includes(`limit of ${limit} bytes`)) return failure;
  const { bytes, name } = documentMemoryOf(options);
  return `${failure} The limit of ${bytes / MEGABYTE} MB of memory for one document has lowered it. Raise ${name}.`;
}
