import type { OutgoingHttpHeaders } from "node:http";
import type { Readable } from "node:stream";

/** What a route answers. Only the router writes to the connection. */
export interface Reply {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;
  readonly body: string | Readable;
}

export function jsonReply(value: unknown, status = 200): Reply {
  return { status, headers: { "Content-Type": "application/json; charset=utf-8" }, body: `${JSON.stringify(value)}\n` };
}

export function redirectReply(location: string): Reply {
  return { status: 303, headers: { Location: location }, body: "" };
}

export function withHeaders(reply: Reply, headers: OutgoingHttpHeaders | undefined): Reply {
  return { ...reply, headers: { ...reply.headers, ...headers } };
}
