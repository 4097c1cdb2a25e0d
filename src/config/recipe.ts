// How an index was built, for `reindex`. Nothing else may act on it.

/** A command line. It names configurations and never copies them, so their secrets stay out of the index. */
export interface RecordedCommand {
  /** The working folder. */
  readonly folder: string;
  /** Each flag with its values, always in the same order. */
  readonly flags: readonly (readonly [name: string, values: readonly string[]])[];
  /** The XML definition, if the command was `build`. */
  readonly definition?: string;
  /** Other commands have added or removed documents since. */
  readonly amended?: boolean;
}

/** Why the command is not recorded: it read a pipe, held what may be a secret, or ran in a deleted folder. */
export type Unrecorded = "pipe" | "secret" | "no-folder";

export type Recipe = RecordedCommand | Unrecorded;

/** These change what a run costs or tells, or how it stores, and not what a finished index holds. */
const INCIDENTAL_FLAGS = ["-e", "--memory", "--jobs", "-W", "--strict", "--max-removals", "--checksum", "--slices"];

function isSameBut(modes: readonly string[], a: Recipe | undefined, b: Recipe | undefined): boolean {
  if (typeof a !== "object" || typeof b !== "object") return a === b;
  const ignored = [...modes, ...INCIDENTAL_FLAGS];
  const keyOf = ({ folder, definition, flags }: RecordedCommand): string =>
    JSON.stringify([folder, definition, flags.filter(([name]) => !ignored.includes(name))]);
  return keyOf(a) === keyOf(b);
}

/** The recipe of an index after a run has changed it. Only a sync covers all of the index's documents. */
export function recipeAfterUpdate(
  previous: Recipe | undefined,
  own: Recipe | undefined,
  isSync: boolean,
): Recipe | undefined {
  if (typeof previous !== "object") return isSync ? own : previous;
  if (isSync) return isSameBut(["--sync"], previous, own) ? { ...previous, amended: undefined } : own;
  return isSameBut(["--sync", "-u"], previous, own) ? previous : { ...previous, amended: true };
}

/** Indexes that the same command built, as in a nightly job with `-N`, keep that command when they are merged. */
export function recipeAfterMerge(a: Recipe | undefined, b: Recipe | undefined): Recipe | undefined {
  if (!isSameBut([], a, b)) return undefined;
  return typeof b === "object" && b.amended ? b : a;
}
