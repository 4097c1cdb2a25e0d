import { type ErrorCode, SwishError } from "../model/errors.js";
import type { ParsedQuery } from "./search-result.js";

/** A query that cannot be run. */
export class QueryError extends SwishError {
  /** Where in the query the trouble is, in UTF-16 units from 0. */
  readonly offset?: number;
  /** How the query was understood, up to and including the index that refused it. */
  readonly parsed: readonly ParsedQuery[];

  constructor(code: ErrorCode, message: string, details: { offset?: number; parsed: readonly ParsedQuery[] }) {
    super(code, message);
    this.offset = details.offset;
    this.parsed = details.parsed;
  }
}
