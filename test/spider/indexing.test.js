// The spider and the indexers together.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { fixture } from "../filtering/stage.js";
import { feed, hits, producerPath, runAsync } from "../support/producers.js";
import { cliPath, needs, swishE, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { links, serve, typed } from "./site.js";

const pages = () => ({
  "/": `<title>Home</title>word ${links("a.html", "ru.html", "notes.txt", "list?page=2")}`,
  "/a.html": `word ${links("deep.html")}`,
  "/ru.html": typed("text/html; charset=koi8-r", Buffer.from("word \xcd\xc9\xd2", "latin1")),
  "/notes.txt": typed("text/plain", "word <kept>", { "last-modified": "Sun, 09 Sep 2001 01:46:40 GMT" }),
  "/list?page=2": "word listed",
  "/deep.html": "word deep",
});

async function index(configuration, args, { program = cliPath, cwd = scratch() } = {}) {
  const env = { PATH: process.env.PATH };
  const command = ["-c", join(scratch({ conf: configuration }), "conf"), "-f", "index", ...args];
  const { status, stdout, stderr } = await runAsync(program, command, { cwd, env });
  return { cwd, status, output: stdout + stderr };
}

const found = (site, cwd, query, options) => hits(cwd, query, options).map((hit) => hit.replace(site.origin, ""));

describe("crawling into an index", { concurrency: 2 }, () => {
  test("both indexers take the spider's stream", needs("swish-e"), async (t) => {
    const site = await serve(t, pages());
    const [cwd, { stdout: stream }] = [scratch(), await site.crawl()];
    for (const program of [swishE, swishStream]) {
      const { stdout, stderr } = feed(cwd, stream, [], program);
      assert.doesNotMatch(stdout + stderr, /warning|err:/i);
      assert.equal(hits(cwd, "word", { program }).length, 5);
      const format = "%p <swishlastmodified fmt=/%ld/>";
      assert.deepEqual(found(site, cwd, "kept", { program, format }), ["/notes.txt 1000000000"]);
    }
    assert.deepEqual(found(site, cwd, "мир"), ["/ru.html"]);
  });

  test("spider.pl feeds us unchanged, and spider.ts takes its place", needs("swish-e"), async (t) => {
    const site = await serve(t, { ...pages(), "/": `word ${links("a.html", "list?page=2")}` });
    const perl = `@servers = ({ base_url => "${site.origin}/", email => 'me@example.org', delay_sec => 0 }); 1;`;
    const configurations = [
      `IndexDir spider.pl\nSwishProgParameters ${join(scratch({ "spider.conf": perl }), "spider.conf")}\n`,
      `IndexDir ${producerPath("spider")}\nSwishProgParameters default ${site.origin}/\n`,
    ];
    for (const configuration of configurations) {
      const { cwd, status, output } = await index(configuration, ["-S", "prog"]);
      assert.equal(status, 0, output);
      assert.deepEqual(found(site, cwd, "word"), ["/", "/a.html", "/deep.html", "/list?page=2"]);
    }
  });

  test("a PDF from a URL with no suffix is converted", needs("pdftotext", "poppler-utils"), async (t) => {
    const site = await serve(t, { "/": links("get"), "/get": typed("application/pdf", fixture("text.pdf")) });
    const piped = scratch();
    feed(piped, (await site.crawl()).stdout, ["--convert"]);
    const direct = await index("Delay 0\n", ["-S", "http", "-i", site.origin, "--convert"]);
    for (const cwd of [piped, direct.cwd]) assert.deepEqual(found(site, cwd, "barnacle"), ["/get"]);
  });

  test("-S http goes as deep as Swish-e does", needs("swish-e"), async (t) => {
    const site = await serve(t, pages());
    const configuration = `IndexDir ${site.origin}/\nDelay 0\nMaxDepth 2\n`;
    const ours = await index(configuration, ["-S", "http"]);
    const theirs = await index(configuration, ["-S", "http"], { program: "swish-e" });
    assert.match(ours.output, /Indexing Data Source: "HTTP-Crawler"/);
    assert.deepEqual(hits(ours.cwd, "word"), hits(theirs.cwd, "word", { program: swishE }));
    assert.deepEqual(found(site, ours.cwd, "listed or deep or мир"), ["/list?page=2", "/ru.html"]);
  });

  test("-S http obeys Delay, EquivalentServer and TmpDir", async (t) => {
    const alias = await serve(t, {});
    const site = await serve(t, { "/": links(`${alias.origin}/a.x`), "/a.x": typed("text/plain", "raw") });
    const cwd = scratch();
    mkdirSync(join(cwd, "spool"));
    const configuration = `Delay 0.3\nEquivalentServer ${alias.origin} ${site.origin}\nTmpDir spool\nFileFilter .x echo %p\n`;
    await index(configuration, ["-S", "http", "-i", site.origin], { cwd });
    assert.deepEqual(found(site, cwd, "spool"), ["/a.x"]);
    assert.ok(site.asked("/a.x")[0].time - site.asked("/")[0].time >= 295);
  });

  test("-S http --sync keeps a failing page, and a dead site leaves the index alone", async (t) => {
    const site = await serve(t, pages());
    const cwd = scratch();
    const sync = () => index("Delay 0\n", ["-S", "http", "-i", `http://me:hush@${site.host}/`, "--sync"], { cwd });
    assert.doesNotMatch((await sync()).output, /hush/);
    Object.assign(site.pages, {
      "/a.html": { status: 503, headers: { "retry-after": "0" } },
      "/notes.txt": { status: 404 },
    });
    assert.equal((await sync()).status, 0);
    assert.deepEqual(found(site, cwd, "word not deep"), ["/", "/a.html", "/list?page=2", "/ru.html"]);

    const before = readFileSync(join(cwd, "index"));
    assert.ok(!before.includes("hush"));
    site.pages["/"] = site.pages["/a.html"];
    const { status, output } = await sync();
    assert.deepEqual([status, readFileSync(join(cwd, "index"))], [1, before]);
    assert.match(output, /^err: cannot fetch .*503/m);
  });
});
