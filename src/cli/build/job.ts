// What `build` and the process that builds one index say to each other.
import type { Definition } from "../../definitions/read-definition.js";
import type { IndexingSummary } from "../../indexing/run-options.js";
import type { ErrorCode } from "../../model/errors.js";
import type { FlagList } from "../setup/subcommand-line.js";

export interface Job {
  readonly file: string;
  /** Unset for a configuration, which `flags` then names. */
  readonly definition?: Definition;
  readonly location: string;
  /** The indexing command that it comes down to. */
  readonly flags: FlagList;
}

export interface Order {
  readonly job: Job;
  readonly threads: number;
  readonly showsProgress: boolean;
}

export interface Progress {
  readonly documents: number;
  /** Unknown where counting would run a program, a module or a crawl twice. */
  readonly total?: number;
}

export type Outcome =
  { readonly summary: IndexingSummary } | { readonly error: { readonly code: ErrorCode; readonly message: string } };

export type News =
  { readonly progress: Progress } | { readonly warning: string } | { readonly report: string } | Outcome;
