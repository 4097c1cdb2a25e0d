// Builds indexes and runs the real command for the server's tests.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { get } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { cliPath, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";

const servers = [];
process.on("exit", () => {
  for (const server of servers) server.kill("SIGKILL");
});

export function page(path, title, body, { day = "2020-06-15", author } = {}) {
  const meta = author === undefined ? "" : `<meta name="author" content="${author}">`;
  return {
    path,
    body: `<html><head><title>${title}</title>${meta}</head><body>${body}</body></html>`,
    headers: { "Document-Type": "HTML*", "Last-Mtime": Date.parse(`${day}T12:00:00Z`) / 1000 },
  };
}

/** 25 recipes, one from each of the first days of 2020, and three other pages. All of them mention tea. */
export const TEA_SITE = [
  ...Array.from({ length: 25 }, (_, position) => {
    const number = String(position + 1).padStart(2, "0");
    const details = { day: `2020-01-${number}`, author: position < 5 ? "Kitchen" : "Bar" };
    return page(`https://tea.test/recipes/${number}.html`, `Recipe ${number}`, "Brew the tea and add milk.", details);
  }),
  page("https://tea.test/guides/green.html", "Green tea", "Green tea wants cooler water.", { day: "2021-03-01" }),
  page("https://tea.test/guides/pots/clay.html", "Clay", "A clay teapot keeps tea warm.", { day: "2022-03-01" }),
  page("https://tea.test/about.html", "About", "We sell tea, a teapot or two, and coffee.", { day: "2019-03-01" }),
];

/** Writes an index and returns its location. */
export function buildIndex(documents, { index = join(scratch(), "site.index"), config = "", flags = [] } = {}) {
  const file = join(scratch({ "site.conf": config }), "site.conf");
  const configured = config === "" ? [] : ["-c", file];
  const args = [...configured, "-S", "prog", "-i", "stdin", "-f", index, ...flags];
  const { status, stdout } = swishStream(args, { input: progStream(documents) });
  assert.equal(status, 0, stdout);
  return index;
}

export async function eventually(check) {
  for (const deadline = Date.now() + 60_000; !(await check()); await sleep(25)) {
    assert.ok(Date.now() < deadline, `It never came true that ${check}`);
  }
}

/** Starts `swish-stream serve` on a free port, with time enough for a loaded machine. `options` are those of spawn. */
export async function serve(args, options = {}) {
  const child = spawn(process.execPath, [cliPath, "serve", "--port", "0", "--time-limit", "60000", ...args], options);
  servers.push(child);
  const exited = once(child, "close");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (bytes) => (output += bytes));
  await eventually(() => /^Serving .*\n/m.test(output) || child.exitCode !== null);
  const origin = /^Serving (http:\/\/[^/]+)/m.exec(output)?.[1];
  assert.ok(origin, output);
  const request = async (path, init) => {
    const response = await fetch(origin + path, { redirect: "manual", ...init });
    const body = await response.text();
    const isJson = body !== "" && response.headers.get("content-type")?.startsWith("application/json");
    return { status: response.status, headers: response.headers, body, json: isJson ? JSON.parse(body) : undefined };
  };
  return {
    origin,
    request,
    output: () => output,
    search: async (parameters) => (await request(`/api/search?${new URLSearchParams(parameters)}`)).json,
    /** Sends the path as it is written, where fetch would tidy it. */
    async requestVerbatim(path) {
      const [response] = await once(get(origin, { path }), "response");
      return { status: response.statusCode, body: await text(response) };
    },
    async stop() {
      child.kill();
      return (await exited)[0];
    },
  };
}
