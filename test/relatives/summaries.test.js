import assert from "node:assert/strict";
import { rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { scratch } from "../support/scratch.js";
import { EVERYTHING, fail, found, succeed } from "./support.js";

const PAGES = {
  "d/a.html": '<title>A</title><meta name="Description" content="Tides &amp;\n times"><h1>Head</h1><p>Text',
  "d/b.html": '<title>B</title><meta http-equiv="description" contents="The old way"><h1>Head</h1>',
  "d/c.html": "<title>C</title><h1>Knots</h1><p>Text<h2>The <i>bow</i>line</h2>",
  "d/d.html":
    '<title>Ropes - Club</title><meta name=description content=""><h1>Ropes</h1><p>&nbsp;<p>First\none<p>Next',
  "d/e.html": "<title>E</title><script>hidden()</script><div>Only</div><div>blocks</div>",
  "d/f.txt": "\r\n\r\n  Sailing notes\r\n\r\nReef early\r\nand often.\r\n\r\nLater.",
  "d/g.md": "---\ntitle: 'Front matter'\n---\n\nThe opening.\n\nMore.",
  "d/h.md": "# Hashes\nRight below.",
  "d/i.rst": "=====\nRules\n=====\n\nSection\n-------\nUnder them.",
  "d/j.txt": "Alone",
};

test("a summary is the meta tag, else the headings or the first paragraph; a text's title is its first line", () => {
  const folder = scratch(PAGES);
  succeed(folder, ["-i", "d", "-f", "x", "--summarize"]);
  assert.deepEqual(found(folder, "x", EVERYTHING, "%t|%d"), [
    "A|Tides & times",
    "B|The old way",
    "C|Knots The bowline",
    "Ropes - Club|First one",
    "E|Only blocks",
    "Sailing notes|Reef early and often.",
    "Front matter|The opening.",
    "Hashes|Right below.",
    "Rules|Under them.",
    "Alone|",
  ]);
  assert.deepEqual(found(folder, "x", "swishtitle=sailing"), ["d/f.txt"]);
});

test("Summarize takes a length or no, yields to StoreDescription, and outlasts an update", () => {
  const folder = scratch({
    "d/a.html": "<p>Déjà vu again</p><address>Quay 1</address>",
    "d/b.html": "<p>Other text here</p>",
    short: "Summarize 7\nStoreDescription HTML <address>",
    off: "Summarize yes\nSummarize no",
    bad: "\nSummarize maybe",
  });
  succeed(folder, ["-i", "d", "-f", "x", "-c", "short"]);
  writeFileSync(join(folder, "d/c.html"), "<p>Déjà vu again");
  succeed(folder, ["-i", "d", "-f", "x", "-u"]);
  assert.deepEqual(found(folder, "x", EVERYTHING, "[%d]"), ["[Quay 1]", "[Other t]", "[Déjà vu]"]);
  succeed(folder, ["-i", "d", "-f", "x", "-c", "off"]);
  assert.deepEqual(found(folder, "x", "other", "[%d]"), ["[]"]);
  assert.match(fail(folder, ["-i", "d", "-c", "bad"]), /Line 2 of bad: Summarize: "maybe"/);
});

const DESCRIBED = {
  "swish.conf": "IndexDir d\nIndexFile x\nDescribeFile DESCRIBE.TXT\nSummarize yes\nNoContents .gif",
  "d/DESCRIBE.TXT": Buffer.from(
    'A.HTM  The caf\xe9 menu\r\n\r\n"old map.gif" A chart,\r\n  | on two lines\r\nc.htm Wrong folder\r\n\x1a',
    "latin1",
  ),
  "d/a.htm": '<meta name="description" content="Own words">',
  "d/b.htm": "<p>Not listed",
  "d/old map.gif": "GIF89a\0\0\0",
  "d/sub/c.htm": "<p>Below",
};

test("DescribeFile outranks a document's own description, in its own folder alone, and is searched", () => {
  const folder = scratch(DESCRIBED);
  succeed(folder, ["-c", "swish.conf"]);
  assert.deepEqual(found(folder, "x", EVERYTHING, "%p|%d"), [
    "d/a.htm|The café menu",
    "d/b.htm|Not listed",
    "d/old map.gif|A chart, on two lines",
    "d/sub/c.htm|Below",
  ]);
  assert.deepEqual(found(folder, "x", "chart"), ["d/old map.gif"]);
});

test("a new, changed or dropped description is a change under -u and --sync, with or without -c", () => {
  const folder = scratch(DESCRIBED);
  const changes = (...args) => {
    const { updated, unchanged } = JSON.parse(succeed(folder, [...args, "--json"]));
    return { updated, unchanged };
  };
  succeed(folder, ["-c", "swish.conf"]);
  assert.deepEqual(changes("-i", "d", "-f", "x", "--sync"), { updated: 0, unchanged: 4 });
  writeFileSync(join(folder, "d/DESCRIBE.TXT"), 'a.htm Supper\nb.htm Listed\n"old map.gif" A chart, on two lines');
  assert.deepEqual(changes("-c", "swish.conf", "-u"), { updated: 2, unchanged: 2 });
  assert.deepEqual(found(folder, "x", "supper or listed or menu", "%d"), ["Supper", "Listed"]);
  rmSync(join(folder, "d/DESCRIBE.TXT"));
  assert.deepEqual(changes("-c", "swish.conf", "--sync"), { updated: 3, unchanged: 1 });
  assert.deepEqual(found(folder, "x", "own", "%d"), ["Own words"]);
});

test("a DescribeFile past the limit is named, and one with a path is refused", () => {
  const folder = scratch({ ...DESCRIBED, bad: "DescribeFile /etc/descriptions" });
  truncateSync(join(folder, "d/DESCRIBE.TXT"), 17 << 20);
  assert.match(succeed(folder, ["-c", "swish.conf"]), /'d\/DESCRIBE.TXT' \(it is over the limit of 16 MB\)/);
  assert.match(fail(folder, ["-c", "bad"]), /Line 1 of bad: DescribeFile: .* with no path/);
});
