import assert from "node:assert/strict";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { Site } from "../storage/site.js";

const CONFIG = String.raw`IndexDir site
ReplaceRules replace ^site/ https://example.org/
IgnoreWords the
MinWordLimit 2
MaxDocumentSize 1K
obeyRobotsNoIndex yes
FileFilter .bad touch ran
FileRules filename contains \.bak$
`;

function indexedSite() {
  const site = new Site({
    conf: CONFIG,
    "site/a.txt": "the high tide",
    "site/a.txt.bak": "word",
    "site/a.txt2": "ebb",
    "site/.hidden/b.txt": "word",
    "site/barred.html": '<meta name="robots" content="noindex">',
    "site/large.txt": "word ".repeat(300),
    "site/packed.txt.gz": gzipSync("word"),
    "elsewhere/a.txt": "word",
  });
  symlinkSync("a.txt", site.path("site/link"));
  site.succeed("-c conf");
  return site;
}

test("why tells what keeps a document out of the index, and changes nothing", () => {
  const site = indexedSite();
  const before = readFileSync(site.path("index.swish-e"));
  const answers = {
    "site/a.txt.bak": /IndexOnly or FileRules leaves it out/,
    "./site/.hidden/b.txt": /passes over 'site\/\.hidden'\. Its name starts with a dot/,
    "site/barred.html": /robots tag bars it/,
    "site/large.txt": /over the limit of 1024/,
    "site/packed.txt.gz": /holds no text/,
    "site/link": /symbolic link/,
    "elsewhere/a.txt": /none of the inputs: site\.\n.*like it: https:\/\/example\.org\/a\.txt/,
    "site/absent.txt": /no such file/,
    "https://example.org/list?page=2": /--follow-queries/,
  };
  for (const [path, answer] of Object.entries(answers)) {
    const stdout = site.succeed(`why ${path} word -c conf`);
    assert.ok(stdout.startsWith(`'${path}' is not in the index.\n`), stdout);
    assert.match(stdout, answer);
  }
  assert.deepEqual(readFileSync(site.path("index.swish-e")), before);
  site.refuse("why", undefined, /takes one path/);
});

test("why runs no filter that it was not given", () => {
  const site = indexedSite();
  site.save("site/new.bad", "word");
  assert.match(site.succeed("why site/new.bad"), /built with -c conf/);
  assert.ok(!existsSync(site.path("ran")));
  site.succeed("why site/new.bad -c conf");
  assert.ok(existsSync(site.path("ran")));
});

test("why tells what keeps a word from matching", () => {
  const site = indexedSite();
  site.save("site/a.txt", "the high tide, and spring");
  const answers = {
    the: /stop word/,
    x: /MinWordLimit/,
    spring: /in the file now.*Update the index/,
    ebb: /'ebb' is not among its words\.$/m,
    example: /only in its field swishdocpath/,
    '"tide high"': /has each plain word, so a phrase/,
    "high tide": /finds it, as number 1 of 1 result/,
  };
  for (const [query, answer] of Object.entries(answers)) {
    assert.match(site.succeed(`why ${site.path("site/a.txt")} ${query} -c conf`), answer);
  }
  const { storedPath, found } = JSON.parse(site.succeed("why https://example.org/a.txt ebb --json"));
  assert.deepEqual([storedPath, found], ["https://example.org/a.txt", false]);
});
