// What `build` and the process that builds one index say to each other.

import { fork } from "node:child_process";
import type { Definition } from "../../definitions/read-definition.js";
import type { IndexingSummary } from "../../indexing/run-options.js";
import type { ErrorCode } from "../../model/errors.js";
import { packageFile } from "../../model/package-file.js";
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

/** Builds one index in a process of its own. It never rejects. */
export function runJob(
  order: Order,
  signal: AbortSignal,
  listen: (news: Exclude<News, Outcome>) => void,
): Promise<Outcome> {
  // What a module prints goes to stderr, and so cannot spoil --json.
  const child = fork(packageFile("dist/bundle/build-job.cjs"), { stdio: ["ignore", 2, 2, "ipc"] });
  const hangUp = (): void => {
    if (child.connected) child.disconnect();
  };
  signal.addEventListener("abort", hangUp);
  return new Promise<Outcome>((resolve) => {
    let outcome: Outcome | undefined;
    const end = (how: string): void => {
      const message = `The process that built it ended early (${how}).`;
      resolve(outcome ?? { error: { code: "source-failed", message } });
    };
    child.on("message", (news: News) => {
      if ("summary" in news || "error" in news) outcome = news;
      else listen(news);
    });
    child.on("error", (error) => end(error.message));
    // Messages may still be on their way at "exit", and no "close" follows our own hanging up.
    child.on("exit", (status, name) => {
      const finish = (): void => end(name ?? `exit status ${status}`);
      if (child.connected) child.once("disconnect", finish);
      else finish();
    });
    child.send(order);
  }).finally(() => signal.removeEventListener("abort", hangUp));
}
