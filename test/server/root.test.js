import assert from "node:assert/strict";
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { serve } from "./serving.js";

function indexFiles(folder, cwd, ...inputs) {
  const index = join(folder, "files.index");
  assert.equal(swishStream(["-i", ...inputs, "-f", index], { cwd }).status, 0);
  return index;
}

test("links work however the index spells the folder", async () => {
  const folder = scratch({ "site/a b/c#é%.html": "<title>Tea</title>tea" });
  const root = join(folder, "site");
  for (const [cwd, input, written] of [
    [folder, root, "site"],
    [folder, "site", root],
    [folder, "./site/", "site/"],
    [root, ".", "site"],
  ]) {
    const server = await serve(["-f", indexFiles(folder, cwd, input), "--root", written, "--threads", "1"], {
      cwd: folder,
    });
    const [{ url }] = (await server.search({ q: "tea" })).hits;
    const { body, headers } = await server.request(url);
    await server.stop();
    assert.equal(url, "/files/a%20b/c%23%C3%A9%25.html", input);
    assert.equal(body, "<title>Tea</title>tea");
    assert.equal(headers.get("content-type"), "text/html; charset=utf-8");
    assert.match(headers.get("content-security-policy"), /^sandbox(?!.*allow-s)/);
  }
});

test("links work for names that are not UTF-8", async (context) => {
  const folder = scratch({ "site/thé/plain.txt": "tea" });
  const latin = (text) => Buffer.from(text, "latin1");
  const site = Buffer.from(join(folder, "site/"));
  mkdirSync(Buffer.concat([site, latin("crème")]));
  for (const name of [latin("café.txt"), latin("crème/brûlée.txt"), Buffer.from("th\xc3\xa9/\xe0.txt", "latin1")]) {
    writeFileSync(Buffer.concat([site, name]), "tea");
  }
  const server = await serve(["-f", indexFiles(folder, folder, "site"), "--root", "site"], { cwd: folder });
  context.after(() => server.stop());
  const { hits } = await server.search({ q: "tea" });
  assert.equal(hits.length, 4);
  for (const { url } of hits) assert.equal((await server.request(url)).body, "tea", url);
});

test("only indexed documents under the root are served", async (context) => {
  const folder = scratch({
    "site/code.js": "tea()",
    "site/swapped.txt": "tea",
    "site/gone.txt": "tea",
    "site-private/secret.txt": "secret tea",
    "notes.txt": "secret tea",
  });
  const index = indexFiles(folder, folder, "site", "site-private", "notes.txt");
  for (const name of ["unindexed.txt", "notes.txt"]) writeFileSync(join(folder, "site", name), "secret");
  for (const name of ["swapped.txt", "gone.txt"]) rmSync(join(folder, "site", name));
  symlinkSync("../site-private/secret.txt", join(folder, "site/swapped.txt"));
  const server = await serve(["-f", index, "--root", "site"], { cwd: folder });
  context.after(() => server.stop());

  const script = await server.request("/files/code.js");
  assert.deepEqual([script.body, script.headers.get("content-type")], ["tea()", "text/plain; charset=utf-8"]);
  assert.equal((await server.request("/files/code.js", { method: "HEAD" })).headers.get("content-length"), "5");
  const outside = [
    "../site-private/secret.txt",
    "%2e%2e%2fnotes.txt",
    "site-private/secret.txt",
    `${folder}/notes.txt`,
  ];
  for (const file of ["unindexed.txt", "notes.txt", "swapped.txt", "gone.txt", "", "%", "code.js%00", ...outside]) {
    assert.equal((await server.requestVerbatim(`/files/${file}`)).status, 404, file);
  }
  assert.equal((await server.requestVerbatim("/assets/../../../package.json")).status, 404);
});
