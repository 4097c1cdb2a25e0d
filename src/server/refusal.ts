import type { OutgoingHttpHeaders } from "node:http";
import { type ErrorCode, messageOf, SwishError } from "../model/errors.js";
import { QueryFault } from "../query/query-fault.js";

/** A failed request, in words that a visitor may read. */
export class Refusal extends Error {
  readonly status: number;
  readonly code: string;
  readonly headers?: OutgoingHttpHeaders;
  /** Where in the query the trouble is. */
  readonly offset?: number;

  constructor(status: number, code: string, message: string, details: Pick<Refusal, "headers" | "offset"> = {}) {
    super(message);
    this.status = status;
    this.code = code;
    this.headers = details.headers;
    this.offset = details.offset;
  }
}

/** The errors that speak of the request. Any other may name a location, and goes to the operator alone. */
const REQUEST_ERRORS: readonly ErrorCode[] = [
  "usage",
  "bad-query",
  "query-too-costly",
  "no-search-words",
  "unknown-field",
  "unknown-property",
];

export function badParameter(message: string): Refusal {
  return new Refusal(400, "usage", message);
}

export function notFound(): Refusal {
  return new Refusal(404, "not-found", "There is nothing at this address.");
}

export function refusalOf(error: unknown, warn: (message: string) => void): Refusal {
  if (error instanceof Refusal) return error;
  const code = error instanceof SwishError ? error.code : "server-failed";
  const offset = error instanceof QueryFault ? error.offset : undefined;
  if (REQUEST_ERRORS.includes(code)) return new Refusal(400, code, messageOf(error), { offset });
  if (code === "closed") {
    return new Refusal(503, "unavailable", "The search is busy. Try again in a moment.", {
      headers: { "Retry-After": "1" },
    });
  }
  warn(`A request failed: ${messageOf(error)}`);
  return new Refusal(500, code, "The search failed on the server. Try again later.");
}
