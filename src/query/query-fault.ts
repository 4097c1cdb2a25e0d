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
