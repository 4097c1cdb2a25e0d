import { availableParallelism } from "node:os";
import { forCaller } from "../model/caller.js";
import { SwishError } from "../model/errors.js";
import { DESCRIPTION, FOLDER_FACET } from "../model/names.js";
import { SYNTAXES } from "../search/search-options.js";
import { QueryLog } from "./admin/query-log.js";
import { Assets } from "./assets.js";
import { DocumentRoot } from "./document-root.js";
import type { NamedIndex } from "./index-names.js";
import { checkTranslations } from "./page/wording.js";
import { hasProperty } from "./pool/messages.js";
import { SearchPool } from "./pool/search-pool.js";
import { Refusal } from "./refusal.js";
import type { SearchHandlerOptions } from "./search-handler.js";

/** What every route works with. */
export interface Site {
  readonly options: SearchHandlerOptions;
  /** Empty, or with a slash at the start and none at the end. */
  readonly basePath: string;
  readonly timeLimit: number;
  readonly stallTimeout: number;
  readonly facets: readonly string[];
  readonly assets: Assets;
  readonly pool: SearchPool;
  readonly root?: DocumentRoot;
  /** Queries are counted only where there is a status page to show them. */
  readonly queryLog?: QueryLog;
  /** Throws for a Host header that is not allowed. */
  checkHost(host: string | undefined): void;
  warn(message: string): void;
}

export function normalBasePath(written = ""): string {
  const segments = written.split("/").filter((segment) => segment !== "");
  if (segments.some((segment) => !/^[\w~%.-]+$/.test(segment) || /^\.+$/.test(segment))) {
    throw new SwishError("usage", `The base path must look like /search, and not "${written}".`);
  }
  return segments.map((segment) => `/${segment}`).join("");
}

function positive(value: number, what: string): number {
  if (Number.isInteger(value) && value > 0) return value;
  throw new SwishError("usage", `${what} must be a whole number above 0.`);
}

/** A name with no port, in lower case and in ASCII, as browsers send it. Undefined if it is no host. */
function hostNameOf(host: string): string | undefined {
  const url = `http://${/^[\da-f:]*:[\da-f]*:[\da-f]*$/i.test(host) ? `[${host}]` : host}`;
  return !/[/\\@?#*,\s]/.test(host) && URL.canParse(url) ? new URL(url).hostname.replace(/\.$/, "") : undefined;
}

/**
 * Makes the check of a request's Host header. Without it, another site can point its own name at this server's address,
 * and so have a visitor's browser read the answers.
 */
function hostCheck(allowed: readonly string[] = []): (host: string | undefined) => void {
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

function checkChoices({ cors = [], syntax, translations = {} }: SearchHandlerOptions): void {
  const stray = cors.find((origin) => origin !== "*" && (!URL.canParse(origin) || new URL(origin).origin !== origin));
  if (stray !== undefined) {
    throw new SwishError("usage", `A CORS origin is * or looks like https://example.org, and not "${stray}".`);
  }
  if (syntax !== undefined && !SYNTAXES.includes(syntax)) {
    throw new SwishError("usage", `The syntax is swish, simple or advanced, and not "${syntax}".`);
  }
  checkTranslations(translations);
}

export async function openSite(options: SearchHandlerOptions, indexes: readonly NamedIndex[]): Promise<Site> {
  checkChoices(options);
  const basePath = normalBasePath(options.basePath);
  const timeLimit = positive(options.timeLimit ?? 2000, "The time limit");
  const stallTimeout = positive(options.stallTimeout ?? 30_000, "The stall timeout");
  const checkHost = hostCheck(options.allowedHosts);
  const threads = positive(options.threads ?? Math.min(Math.max(availableParallelism(), 2), 4), "The thread count");
  const root = options.root === undefined ? undefined : await DocumentRoot.open(options.root);
  const assets = new Assets(basePath, options.stylesheet);
  const warn = options.onWarning ?? ((): void => {});
  const facets = [...new Set((options.facets ?? [FOLDER_FACET]).map((name) => name.toLowerCase()))];

  const pool = await SearchPool.open(indexes, threads, warn);
  const unknown = facets.find((name) => name !== FOLDER_FACET && !hasProperty(pool.indexes, name));
  if (unknown !== undefined) {
    await pool.close();
    throw new SwishError("unknown-property", `Cannot count "${unknown}": index it with PropertyNames ${unknown}.`);
  }
  for (const index of pool.indexes) {
    if (index.header.storesText || hasProperty([index], DESCRIPTION)) continue;
    warn(
      `The results from "${index.name}" will have no snippets. For those, build it with ${forCaller("--preset site or --store-text", "the option 'preset' or StoreText")}.`,
    );
  }
  const queryLog = options.adminToken === undefined ? undefined : new QueryLog();
  return { options, basePath, timeLimit, stallTimeout, facets, assets, pool, root, queryLog, checkHost, warn };
}
