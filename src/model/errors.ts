/** What went wrong, for programs. The codes are stable; the messages are for people. */
export type ErrorCode =
  | "usage"
  | "bad-config"
  | "bad-stream"
  | "bad-document"
  | "source-failed"
  | "filter-failed"
  | "no-documents"
  | "bad-query"
  | "query-too-costly"
  | "no-search-words"
  | "unknown-field"
  | "unknown-property"
  | "index-missing"
  | "index-foreign"
  | "index-from-swish-e"
  | "index-too-new"
  | "index-damaged"
  | "index-changed"
  | "index-exists"
  | "index-locked"
  | "rules-differ"
  | "too-many-removals"
  | "unsupported"
  | "server-failed"
  | "io"
  | "closed"
  | "aborted";

/** The one error type that swish-stream throws. */
export class SwishError extends Error {
  override readonly name = "SwishError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }

  /** The database back ends are a bundle of their own, with their own copy of this class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass must be told from this class
    if (this !== SwishError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return value instanceof Error && value.name === "SwishError";
  }
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  // A failure to connect to a host with several addresses has no message of its own.
  if (error instanceof AggregateError && error.message === "") return error.errors.map(messageOf).join(", ");
  return error instanceof Error ? error.message : String(error);
}

/** The `ENOENT`-like code of a failed system call, if that is what was thrown. */
export function systemCodeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
