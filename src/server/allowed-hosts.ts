import { SwishError } from "../model/errors.js";
import { Refusal } from "./refusal.js";

/** A name with no port, in lower case and in ASCII, as browsers send it. Undefined if it is no host. */
function hostNameOf(host: string): string | undefined {
  const url = `http://${/^[\da-f:]*:[\da-f]*:[\da-f]*$/i.test(host) ? `[${host}]` : host}`;
  return !/[/\\@?#*,\s]/.test(host) && URL.canParse(url) ? new URL(url).hostname.replace(/\.$/, "") : undefined;
}

/**
 * Makes the check of a request's Host header. Without it, another site can point its own name at this server's address,
 * and so have a visitor's browser read the answers.
 */
export function hostCheck(allowed: readonly string[] = []): (host: string | undefined) => void {
  const names = allowed.map(hostNameOf);
  const stray = allowed[names.indexOf(undefined)];
  if (stray !== undefined) {
    throw new SwishError("usage", `An allowed host looks like search.example.org, and not "${stray}".`);
  }
  return (host = "") => {
    if (names.length === 0 || names.includes(hostNameOf(host))) return;
    throw new Refusal(403, "host-not-allowed", "This server does not answer to that host name.");
  };
}
