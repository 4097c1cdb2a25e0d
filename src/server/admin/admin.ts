import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { decodeName } from "../../model/decode-name.js";
import { SwishError } from "../../model/errors.js";
import type { NamedIndex } from "../index-names.js";
import { notFound, Refusal } from "../refusal.js";
import { jsonReply, type Reply, redirectReply, withHeaders } from "../reply.js";
import type { SearchHandlerOptions } from "../search-handler.js";
import type { Site } from "../site.js";
import { Rebuilder } from "./rebuilder.js";
import { statusPage } from "./status-page.js";

function isSameSecret(given: string, expected: string): boolean {
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(given), digest(expected));
}

/** The routes behind the admin token. */
export class Admin {
  readonly #token: string;
  readonly #rebuilder: Rebuilder | undefined;
  /** A browser adds a saved password to any site's request. Only the status page's own form knows this key. */
  readonly #formKey = randomBytes(18).toString("base64url");

  private constructor(token: string, rebuilder: Rebuilder | undefined) {
    this.#token = token;
    this.#rebuilder = rebuilder;
  }

  static async open(options: SearchHandlerOptions, indexes: readonly NamedIndex[]): Promise<Admin | undefined> {
    const { adminToken, rebuild } = options;
    if (adminToken === undefined) {
      if (rebuild !== undefined) throw new SwishError("usage", "A rebuild needs an admin token to guard it.");
      return undefined;
    }
    if (adminToken.trim() === "") throw new SwishError("usage", "The admin token is empty.");
    return new Admin(adminToken, rebuild && (await Rebuilder.open(rebuild, indexes)));
  }

  showStatus(site: Site, request: IncomingMessage): Reply {
    this.#authenticate(request);
    const latest = this.#rebuilder?.latest;
    const form = this.#rebuilder && { action: `${site.basePath}/admin/rebuild?key=${this.#formKey}`, latest };
    return withHeaders(statusPage(site, form), {
      "Cache-Control": "no-store",
      ...(latest?.outcome === "running" && { Refresh: "2" }),
    });
  }

  startRebuild(site: Site, request: IncomingMessage, parameters: URLSearchParams): Reply {
    const scheme = this.#authenticate(request);
    if (this.#rebuilder === undefined) throw notFound();
    if (scheme === "basic" && !isSameSecret(parameters.get("key") ?? "", this.#formKey)) {
      throw new Refusal(403, "forbidden", "Start a rebuild with the button of a freshly loaded status page.");
    }
    if (!this.#rebuilder.start(site)) throw new Refusal(409, "rebuild-running", "A rebuild is running already.");
    return scheme === "basic" ? redirectReply(`${site.basePath}/admin`) : jsonReply({ status: "started" }, 202);
  }

  async close(): Promise<void> {
    await this.#rebuilder?.stop();
  }

  #authenticate(request: IncomingMessage): "basic" | "bearer" {
    const [, written = "", credentials = ""] = /^(\w+) +(.*)$/.exec(request.headers.authorization ?? "") ?? [];
    const scheme = written.toLowerCase();
    // Node reads a header's bytes as Latin-1, and a shell sends UTF-8.
    if (scheme === "bearer" && isSameSecret(decodeName(Buffer.from(credentials, "latin1")), this.#token)) return scheme;
    const pair = Buffer.from(credentials, "base64").toString();
    if (scheme === "basic" && isSameSecret(pair.slice(pair.indexOf(":") + 1), this.#token)) return scheme;
    throw new Refusal(401, "unauthorized", "Give the admin token as the password, with any user name.", {
      headers: { "WWW-Authenticate": 'Basic realm="swish-stream", charset="UTF-8"' },
    });
  }
}
