import { type ErrorCode, SwishError } from "../model/errors.js";

/** Something wrong with a query, and where. */
export class QueryFault extends SwishError {
  /** The place in the query, in UTF-16 units from 0, if the trouble has one. */
  readonly offset?: number;

  constructor(code: ErrorCode, message: string, offset?: number) {
    super(code, message);
    this.offset = offset;
  }
}

const MAX_QUERY_LENGTH = 16_384;
export const MAX_NESTING = 64;
/** Index words, after the word rules have split the query. */
export const MAX_QUERY_WORDS = 1024;

export function checkQueryLength(query: string): void {
  if (query.length <= MAX_QUERY_LENGTH) return;
  const message = `The query has ${query.length} characters; the limit is ${MAX_QUERY_LENGTH}`;
  throw new QueryFault("query-too-costly", message, MAX_QUERY_LENGTH);
}
