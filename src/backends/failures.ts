// What can go wrong with any server, in words for the user. No message holds a password.
import { messageOf, SwishError, systemCodeOf } from "../model/errors.js";
import { shownLocation } from "../model/location.js";
import type { TimeSlice } from "../search/time-slice.js";

const CHECK_INTERVAL = 20;

export function badUrl(location: string, fault: string): SwishError {
  return new SwishError("usage", `Cannot use the index "${shownLocation(location)}": ${fault}`);
}

export function missingIndex(location: string): SwishError {
  const message = `Could not open the index "${shownLocation(location)}": there is none yet. Index some documents first`;
  return new SwishError("index-missing", message);
}

export function lockedIndex(location: string, holder: string): SwishError {
  const message = `The index "${shownLocation(location)}" is being written by ${holder}. Wait for that run to end`;
  return new SwishError("index-locked", message);
}

export function stoppedRun(): SwishError {
  return new SwishError("aborted", "Stopped. The index is unchanged");
}

/** The driver's error is not kept as the cause: some carry the URL or the statement. */
export function serverFailure(location: string, server: string, error: unknown): SwishError {
  if (error instanceof SwishError) return error;
  const reason = messageOf(error) || systemCodeOf(error);
  return new SwishError("server-failed", `${server} of the index "${shownLocation(location)}" failed: ${reason}`);
}

export async function loadDriver<Driver>(name: string, load: () => Promise<Driver>): Promise<Driver> {
  try {
    return await load();
  } catch (cause) {
    if (!systemCodeOf(cause)?.endsWith("MODULE_NOT_FOUND")) throw cause;
    const cure = `run 'npm install ${name}' in the project that has swish-stream, or with -g if that is global`;
    throw new SwishError("unsupported", `This index needs the package ${name}: ${cure}`, { cause });
  }
}

/** Waits for a server, but no longer than the search may take. */
export async function withinTimeLimit<Result>(timeSlice: TimeSlice, work: Promise<Result>): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const stopped = new Promise<never>((_, reject) => {
    timer = setInterval(() => {
      try {
        timeSlice.check();
      } catch (error) {
        reject(error);
      }
    }, CHECK_INTERVAL);
  });
  try {
    return await Promise.race([work, stopped]);
  } finally {
    clearInterval(timer);
  }
}
