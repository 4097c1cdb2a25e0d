// The search engines that the benchmark of manuals compares, each behind one function.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join, relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { DomUtils, parseDocument } from "htmlparser2";
import { openIndex } from "../src/index.js";
import { measure, SWISH_STREAM } from "./measure.js";

export interface Site {
  readonly folder: string;
  /** Relative to the folder. */
  readonly pages: readonly string[];
}

/** For each query, the first ten pages. `scratch` is a path that the engine may make. */
export type Engine = (site: Site, queries: readonly string[], scratch: string) => Promise<string[][]>;

async function inTurn(queries: readonly string[], search: (query: string) => Promise<string[]>): Promise<string[][]> {
  const answers: string[][] = [];
  for (const query of queries) answers.push(await search(query));
  return answers;
}

export function swishStream(config: string): Engine {
  return async ({ folder }, queries, scratch) => {
    await measure({ command: [...SWISH_STREAM, "-c", config, "-i", folder, "-f", scratch, "-v0"] });
    const index = await openIndex(scratch);
    const search = async (query: string): Promise<string[]> =>
      (await index.search(query, { sections: false })).hits.map(({ path }) => relative(folder, path));
    return inTurn(queries, search).finally(() => index.close());
  };
}

interface PagefindModule {
  options(options: object): Promise<void>;
  search(query: string): Promise<{ results: { id: string; data(): Promise<{ raw_url: string }> }[] }>;
}

/** Runs the script that Pagefind makes for browsers, with `fetch` reading its files from the disk. */
export const pagefind: Engine = async ({ folder }, queries, scratch) => {
  await measure({ command: ["pagefind", "--site", folder, "--output-path", scratch, "--keep-index-url", "--quiet"] });
  const realFetch = globalThis.fetch;
  globalThis.fetch = async (url) => new Response(readFileSync(String(url).split("?")[0]));
  try {
    const source = readFileSync(join(scratch, "pagefind.js")).toString("base64");
    const module: PagefindModule = await import(
      `data:text/javascript;base64,${source}#${pathToFileURL(scratch).pathname}`
    );
    await module.options({ basePath: `${scratch}/` });
    const pages = new Map<string, string>();
    return await inTurn(queries, async (query) => {
      const results = (await module.search(query)).results.slice(0, 10);
      for (const { id, data } of results) if (!pages.has(id)) pages.set(id, (await data()).raw_url.slice(1));
      return results.map(({ id }) => pages.get(id) ?? "");
    });
  } finally {
    globalThis.fetch = realFetch;
  }
};

/** Meilisearch reads no HTML. As its documentation advises, each section of a page's main content is a record. */
function recordsOf(folder: string, path: string): object[] {
  const html = readFileSync(join(folder, path), "utf8");
  const { children } = parseDocument(html);
  const main = DomUtils.findOne(({ name, attribs }) => name === "main" || attribs.role === "main", children);
  const title = DomUtils.textContent(DomUtils.getElementsByTagName("title", children, true, 1));
  const records = [{ path, title, heading: "", text: "" }];
  const visit = (node: (typeof children)[number]): void => {
    if (node.type === "text") records[records.length - 1].text += node.data;
    if (node.type !== "tag") return;
    if (/^(?:h[1-6]|dt)$/.test(node.name)) {
      records.push({ path, title, heading: DomUtils.textContent(node).replace("¶", ""), text: "" });
    } else {
      node.children.forEach(visit);
      if (/^(?:p|td|th|dd|li|div)$/.test(node.name)) records[records.length - 1].text += " ";
    }
  };
  (main ? [main] : DomUtils.getElementsByTagName("body", children)).forEach(visit);
  return records;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

export const meilisearch: Engine = async ({ folder, pages }, queries, scratch) => {
  const address = `127.0.0.1:${await freePort()}`;
  const flags = ["--http-addr", address, "--db-path", scratch, "--dump-dir", `${scratch}-dumps`, "--no-analytics"];
  const server = spawn("meilisearch", flags, { stdio: "ignore" });
  const ask = async <Answer>(method: string, path: string, body?: unknown): Promise<Answer> => {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(`http://${address}${path}`, { method, headers, body: JSON.stringify(body) });
    if (!response.ok) throw new Error(`Meilisearch refused ${path}: ${await response.text()}`);
    return (await response.json()) as Answer;
  };
  try {
    while (!(await ask("GET", "/health").catch(() => false))) {
      if (server.exitCode !== null) throw new Error("Meilisearch did not start");
      await sleep(100);
    }
    await ask("PATCH", "/indexes/site/settings", {
      searchableAttributes: ["title", "heading", "text"],
      distinctAttribute: "path",
    });
    const records = pages.flatMap((path) => recordsOf(folder, path)).map((record, id) => ({ id, ...record }));
    const { taskUid } = await ask<{ taskUid: number }>("POST", "/indexes/site/documents", records);
    for (let status = ""; status !== "succeeded"; await sleep(200)) {
      ({ status } = await ask<{ status: string }>("GET", `/tasks/${taskUid}`));
      if (status === "failed") throw new Error("Meilisearch could not index the pages");
    }
    return await inTurn(queries, async (q) => {
      const request = { q, limit: 10, attributesToRetrieve: ["path"] };
      const { hits } = await ask<{ hits: { path: string }[] }>("POST", "/indexes/site/search", request);
      return hits.map(({ path }) => path);
    });
  } finally {
    if (server.kill()) await once(server, "exit");
  }
};

export function versionOf(program: string): string {
  return /\d+\.\d+\.\d+/.exec(spawnSync(program, ["--version"]).stdout.toString())?.[0] ?? "";
}
