import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { pipeline } from "node:stream";
import { messageOf } from "../model/errors.js";
import { Admin } from "./admin/admin.js";
import { healthReply, indexesReply, searchReply, suggestReply } from "./api.js";
import { nameIndexes } from "./index-names.js";
import { refusalPage } from "./page/layout.js";
import { searchPage } from "./page/search-page.js";
import { acceptedLanguages, type Wording, wordingFor } from "./page/wording.js";
import { notFound, Refusal, refusalOf } from "./refusal.js";
import { jsonReply, type Reply, withHeaders } from "./reply.js";
import type { SearchHandler, SearchHandlerOptions } from "./search-handler.js";
import { openSite, type Site } from "./site.js";

const COMMON_HEADERS: OutgoingHttpHeaders = {
  "Cache-Control": "no-cache",
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; " +
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'self'",
  "Referrer-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
};

const ROUTES = new Map<string, (site: Site, parameters: URLSearchParams) => Reply | Promise<Reply>>([
  ["/api/search", searchReply],
  ["/api/suggest", suggestReply],
  ["/api/indexes", indexesReply],
  ["/healthz", healthReply],
]);

interface Target {
  /** Below the base path, and still percent-encoded. */
  readonly path: string;
  readonly parameters: URLSearchParams;
}

function targetOf(url: string, basePath: string): Target {
  const [path] = url.split("?", 1);
  const hasBase = `${path}/`.startsWith(`${basePath}/`);
  return {
    path: (hasBase ? path.slice(basePath.length) : path) || "/",
    parameters: new URLSearchParams(url.slice(path.length)),
  };
}

function requireMethod(request: IncomingMessage, ...allowed: string[]): void {
  if (allowed.includes(request.method ?? "")) return;
  throw new Refusal(405, "method-not-allowed", `Use ${allowed[0]} here.`, { headers: { Allow: allowed.join(", ") } });
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    throw notFound();
  }
}

async function route(site: Site, admin: Admin | undefined, request: IncomingMessage, target: Target): Promise<Reply> {
  const { path, parameters } = target;
  site.checkHost(request.headers.host);
  if (admin && path === "/admin/rebuild") {
    requireMethod(request, "POST");
    return admin.startRebuild(site, request, parameters);
  }
  if (site.options.cors?.length && request.method === "OPTIONS" && path.startsWith("/api/")) {
    return { status: 200, headers: { "Access-Control-Allow-Headers": "*" }, body: "" };
  }
  requireMethod(request, "GET", "HEAD");
  if (admin && path === "/admin") return admin.showStatus(site, request);
  if (path === "/") return searchPage(site, parameters, wordingOf(site, request, parameters));
  const answer = ROUTES.get(path)?.(site, parameters) ?? site.assets.reply(path);
  if (answer !== undefined) return answer;
  if (site.root === undefined) throw notFound();
  // The root's pages may refer to its files by addresses that start with a slash.
  return site.root.reply(decoded(path.replace(/^\/(?:files\/)?/, "")), site.pool);
}

function wordingOf(site: Site, request: IncomingMessage, parameters: URLSearchParams): Wording {
  const wanted = [...parameters.getAll("lang").slice(0, 1), ...acceptedLanguages(request.headers["accept-language"])];
  return wordingFor(wanted, site.options.translations);
}

function corsHeaders(allowed: readonly string[] | undefined, origin = ""): OutgoingHttpHeaders {
  if (!allowed?.length) return {};
  if (allowed.includes("*")) return { "Access-Control-Allow-Origin": "*" };
  return allowed.includes(origin) ? { Vary: "Origin", "Access-Control-Allow-Origin": origin } : { Vary: "Origin" };
}

async function replyTo(site: Site, admin: Admin | undefined, request: IncomingMessage): Promise<Reply> {
  const target = targetOf(request.url ?? "/", site.basePath);
  const isApi = target.path.startsWith("/api/");
  const reply = await route(site, admin, request, target).catch((error: unknown) => {
    const refusal = refusalOf(error, site.warn);
    const { code, message, offset, status, headers } = refusal;
    // A page would show the site's name and header to a host that may not see them.
    if (isApi || code === "host-not-allowed")
      return withHeaders(jsonReply({ error: { code, message, offset } }, status), headers);
    return withHeaders(refusalPage(site, refusal, wordingOf(site, request, target.parameters)), headers);
  });
  return isApi ? withHeaders(reply, corsHeaders(site.options.cors, request.headers.origin)) : reply;
}

function send({ status, headers, body }: Reply, response: ServerResponse, stallTimeout: number): void {
  if (typeof body === "string") {
    const bytes = Buffer.from(body);
    response.writeHead(status, { ...COMMON_HEADERS, ...headers, "Content-Length": bytes.length }).end(bytes);
    return;
  }
  response.writeHead(status, { ...COMMON_HEADERS, ...headers });
  if (response.req.method === "HEAD") {
    body.destroy();
    response.end();
  } else {
    // A visitor who leaves part-way is no fault, and the pipeline closes both ends.
    pipeline(body, response, () => {});
    // A client that stops reading would otherwise hold the file open for ever.
    const stall = setTimeout(() => body.destroy(), stallTimeout).unref();
    body.on("data", () => stall.refresh()).on("close", () => clearTimeout(stall));
  }
}

export async function startHandler(options: SearchHandlerOptions): Promise<SearchHandler> {
  const indexes = nameIndexes(options.indexes);
  const admin = await Admin.open(options, indexes);
  const site = await openSite(options, indexes);
  const handle = (request: IncomingMessage, response: ServerResponse): void => {
    replyTo(site, admin, request)
      .then((reply) => send(reply, response, site.stallTimeout))
      .catch((error: unknown) => {
        response.destroy();
        site.warn(`A reply could not be sent: ${messageOf(error)}`);
      });
  };
  const close = async (): Promise<void> => {
    await Promise.all([admin?.close(), site.pool.close()]);
  };
  return Object.assign(handle, { close });
}
