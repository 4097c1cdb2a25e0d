import type { SwishError } from "../model/errors.js";
import { QueryFault } from "../query/query-fault.js";
import type { ParsedQuery } from "./search-result.js";

/** A query that cannot be run. */
export class QueryError extends QueryFault {
  /** How the query was understood, up to and including the index that refused it. */
  readonly parsed: readonly ParsedQuery[];

  constructor(fault: SwishError, parsed: readonly ParsedQuery[]) {
    super(fault.code, fault.message, fault instanceof QueryFault ? fault.offset : undefined);
    this.parsed = parsed;
  }
}
