/** What a server says to tell one version of a resource from another. */
interface Validators {
  readonly etag?: string;
  readonly lastModified?: string;
}

export interface Content extends Validators {
  readonly kind: "content";
  readonly body: Buffer;
  readonly mediaType?: string;
  readonly charset?: string;
  /** Seconds since the epoch. */
  readonly modified?: number;
  /** The X-Robots-Tag headers. */
  readonly robots?: readonly string[];
  /** From a Link header. */
  readonly canonical?: string;
  /** From Content-Disposition, where it is not the name in the URL. */
  readonly fileName?: string;
}

/** What is at a URL. The state file remembers these. */
export type Resource =
  | Content
  | { readonly kind: "redirect"; readonly location: string }
  | { readonly kind: "folder"; readonly urls: readonly string[] };

/** The URL may well be good, but it could not be had this time. */
export interface Failure {
  readonly kind: "failed";
  readonly reason: string;
  readonly cause: "error" | "no-reply" | "unreachable" | "too-large";
  readonly retryAfterSeconds?: number;
}

export type Reply =
  | Resource
  | Failure
  | ({ readonly kind: "not-modified" } & Pick<Content, "robots" | "canonical">)
  | { readonly kind: "gone" | "unwanted"; readonly reason: string };

export interface Request {
  readonly url: URL;
  readonly maxBytes: number;
  /** Asked before the body is fetched. */
  wants(mediaType: string | undefined): boolean;
  readonly validators?: Validators;
  /** A folder's listing names it, so it exists even if the server refuses it. */
  readonly isListed?: boolean;
  /** The server's own cookies, to send back. */
  readonly cookies?: string;
}

/** Fetches the URLs of one scheme, one attempt at a time. A rejection counts as a failure. */
export interface Transport {
  fetch(request: Request): Promise<Reply>;
  /** Ends what is under way. */
  close(): void;
}

export function tooLarge(maxBytes: number): Failure {
  return { kind: "failed", cause: "too-large", reason: `larger than the limit of ${maxBytes} bytes` };
}
