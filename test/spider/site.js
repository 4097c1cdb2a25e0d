import assert from "node:assert/strict";
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { produce } from "../support/producers.js";

export const links = (...targets) => targets.map((target) => `<a href="${target}">link</a>`).join("\n");
export const redirect = (location, status = 302) => ({ status, headers: { location } });
export const typed = (type, body, headers) => ({ headers: { "content-type": type, ...headers }, body });

/**
 * A site on loopback for one test. A page is HTML, `{ status, headers, body }`, or a function of the request and the
 * response that returns one of those or answers by itself. `*` answers the other paths, and `pages` may change.
 */
export async function serve(t, pages, tls) {
  const requests = [];
  const answer = async (request, response) => {
    requests.push({ path: request.url, headers: request.headers, time: performance.now() });
    const route = pages[request.url] ?? pages["*"] ?? { status: 404 };
    const page = typeof route === "function" ? await route(request, response) : route;
    if (page === undefined) return;
    const { status = 200, headers, body } = typeof page === "string" ? { body: page } : page;
    response.writeHead(status, { "content-type": "text/html", ...headers }).end(body);
  };
  const server = (tls ? https.createServer(tls, answer) : http.createServer(answer)).listen(0, "127.0.0.1");
  await once(server, "listening");
  const close = () => server.close().closeAllConnections();
  t.after(close);
  const host = `127.0.0.1:${server.address().port}`;
  const origin = `${tls ? "https" : "http"}://${host}`;
  return {
    host,
    origin,
    pages,
    requests,
    close,
    asked: (path) => requests.filter((request) => request.path === path),
    /** Runs the spider from `/`. `paths` lack the origin. */
    async spider(args = [], options) {
      const result = await produce("spider", [`${origin}/`, ...args], options);
      return { ...result, paths: result.paths.map((path) => path.replace(origin, "")) };
    },
    /** The same, where it must succeed. */
    async crawl(args, options) {
      const result = await this.spider(args, options);
      assert.deepEqual([result.status, result.failure], [0, undefined], result.stderr);
      return result;
    },
  };
}

export function assertFails({ status, stderr, failure }, message) {
  assert.equal(status, 1, stderr);
  assert.match(stderr, message);
  assert.match(failure, message);
  assert.doesNotMatch(stderr, /^\s+at /m);
}
