// A folder in which to run the command, and ask what an index holds.
import assert from "node:assert/strict";
import { mkdirSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { openIndex } from "../../dist/src/index.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";

export const STDIN = ["-S", "prog", "-i", "stdin"];

export function dated(path, body, modified, headers = {}) {
  return { path, body, headers: { "Last-Mtime": modified, ...headers } };
}

export class Site {
  constructor(files) {
    this.cwd = scratch(files);
  }

  path(name) {
    return join(this.cwd, name);
  }

  save(name, content, modified) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
    if (modified !== undefined) utimesSync(this.path(name), modified, modified);
  }

  /** `command` is split at spaces. With `documents`, it reads them as a prog stream. */
  run(command, documents, program = swishStream) {
    const args = [...command.split(" "), ...(documents ? STDIN : [])];
    return program(args, { cwd: this.cwd, input: documents && progStream(documents) });
  }

  succeed(...how) {
    const { status, stdout, stderr } = this.run(...how);
    assert.equal(status, 0, stdout + stderr);
    return stdout;
  }

  refuse(command, documents, message) {
    const { status, stdout, stderr } = this.run(command, documents);
    assert.deepEqual([status, stderr], [1, ""], stdout);
    assert.match(stdout.slice(stdout.indexOf("err: ")), message);
  }

  /** The counts of a run that are not 0. */
  changes(command, documents) {
    const summary = JSON.parse(this.succeed(`${command} --json`, documents));
    const kinds = ["added", "updated", "unchanged", "removed", "failed"];
    return Object.fromEntries(kinds.filter((kind) => summary[kind] !== 0).map((kind) => [kind, summary[kind]]));
  }

  async search(query, name = "index.swish-e", options = {}) {
    const index = await openIndex(this.path(name));
    try {
      return await index.search(query, { limit: 1000, ...options });
    } finally {
      await index.close();
    }
  }

  async found(query, name) {
    return (await this.search(query, name)).hits.map(({ path }) => path).sort();
  }

  /** The hits of some queries, with their order and scores, but not where they are stored. */
  async answers(name, queries) {
    const results = await Promise.all(queries.map((query) => this.search(query, name)));
    assert.ok(results.some(({ total }) => total > 0));
    return results.map(({ hits }) => hits.map((hit) => ({ ...hit, index: undefined, number: undefined })));
  }
}
