// If a document could be found last night and cannot be found this morning, either it is gone or the run said so.
import assert from "node:assert/strict";
import { chmodSync, chownSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { buildIndex, mergeIndexes, updateIndex } from "../../dist/src/index.js";
import { dated, Site } from "../storage/site.js";
import { cliPath, needs, projectRoot, run } from "../support/programs.js";

const pages = (count, prefix = "p") => Array.from({ length: count }, (_, n) => dated(`${prefix}${n}`, "word", 1));
const reasons = (entries) => Object.fromEntries(entries.map(({ path, reason }) => [path, reason]));
const NOBODY = 65534;

test("a rebuild that drops over half warns on stderr with both counts, and succeeds", () => {
  const site = new Site();
  const stderrOf = (documents, flags = "-v0") => {
    const { status, stdout, stderr } = site.run(flags, documents);
    assert.deepEqual([status, stdout], [0, ""]);
    return stderr;
  };
  assert.equal(stderrOf(pages(60)), "");
  assert.equal(stderrOf(pages(30)), "");
  assert.match(stderrOf(pages(1)), /^Warning: The index held 30 documents and now holds 1: .* dropped 29/);
  assert.match(stderrOf(pages(9, "other"), "-v0 -E log"), /held 1 document and now holds 9/);
  assert.match(readFileSync(site.path("log"), "utf8"), /held 1 document/);
  site.save("stamp", "", 0);
  assert.equal(stderrOf(pages(1), "-v0 -N stamp --max-removals 0"), "");
});

test("--max-removals refuses a rebuild or a sync past it, whatever was added", async () => {
  const site = new Site({ conf: "MaxRemovals 10%\n" });
  site.succeed("-v0", pages(20));
  const night = [...pages(17), ...pages(9, "new")];
  for (const flags of ["--max-removals 2", "--sync --max-removals 14.9%", "-c conf", "-c conf --sync --strict"]) {
    site.refuse(flags, night, /would remove 3 of the index's 20 documents, such as 'p1\d'\. The limit .* --force/);
  }
  assert.equal((await site.found("word")).length, 20);
  assert.deepEqual(site.changes("-c conf --sync --max-removals 3", pages(17)), { unchanged: 17, removed: 3 });
  assert.deepEqual(site.changes("--sync --max-removals 80%", pages(4)), { unchanged: 4, removed: 13 });
  assert.deepEqual(site.changes("-c conf --force", pages(2)), { added: 2, removed: 2 });
  assert.deepEqual(site.changes("-c conf -r", pages(1)), { removed: 1 });
  site.refuse("--max-removals 101%", night, /is no limit/);
});

test("the library has the limit and the report", async () => {
  const index = new Site().path("index");
  await buildIndex(index, pages(4), { slices: 2 });
  const refusal = { code: "too-many-removals", message: /'maxRemovals'.*'force'/ };
  await assert.rejects(buildIndex(index, pages(2), { maxRemovals: "25%" }), refusal);
  await assert.rejects(buildIndex(index, pages(2), { maxRemovals: -1 }), { code: "usage" });
  const { report } = await buildIndex(index, pages(3), { maxRemovals: 1, report: true });
  assert.deepEqual(reasons(report.removed), { p3: "gone" });
  const update = await updateIndex(index, { report: true });
  await update.clear();
  await update.add(pages(1)[0]);
  assert.deepEqual(reasons((await update.commit()).report.removed), { p1: "requested", p2: "requested" });
});

test("the documents of an empty input stay, with a warning, until --force", async () => {
  const site = new Site({ "a/1.txt": "word", "a/2.txt": "word", "a/sub/3.txt": "word", "mnt/4.txt": "word" });
  site.succeed("--sync -i a mnt");
  rmSync(site.path("mnt/4.txt"));
  site.save("mnt/lost+found/.keep", "");
  const warning = /Warning: The input 'mnt' gave no documents.* keeps the 1 document .*--force/;
  assert.match(site.succeed("--sync -v0 -i mnt/ a"), warning);
  const input = run(join(projectRoot, "prog-bin/dirtree.ts"), ["mnt", "a"], { cwd: site.cwd }).stdout;
  assert.match(run(cliPath, "--sync -v0 -S prog -i stdin".split(" "), { cwd: site.cwd, input }).stdout, warning);
  assert.equal((await site.found("word")).length, 4);
  // An input that another has covered is not empty.
  assert.deepEqual(site.changes("--sync --force -i a mnt a/sub"), { unchanged: 3, removed: 1 });
  assert.equal(site.succeed("--sync -v0 -i a mnt a/sub"), "");
});

test("a silent program among several holds back the night's removals", () => {
  const send = (path) => `#!/bin/sh\nprintf 'Path-Name: ${path}\\nContent-Length: 4\\n\\nword'`;
  const site = new Site({ one: send("1"), two: send("2") });
  for (const name of ["one", "two"]) chmodSync(site.path(name), 0o755);
  site.succeed("--sync -S prog -i ./one ./two");
  site.save("one", "#!/bin/sh\n");
  assert.deepEqual(site.changes("--sync -S prog -i ./one ./two"), { unchanged: 1, failed: 1 });
});

test(
  "an index remembers its converters, and says when a run lacks its filters",
  needs("rev", "util-linux"),
  async () => {
    const site = new Site({ "a/1.txt.gz": gzipSync("word"), "a/1.rev": "drow", conf: "FileFilter .rev rev %p\n" });
    site.succeed("-c conf --convert -i a");
    site.save("a/2.txt.gz", gzipSync("word"));
    site.save("a/2.rev", "wen");
    assert.match(site.succeed("--sync -v0 -i a"), /built with a filter for \.rev, which this run lacks/);
    assert.deepEqual(await site.found("word"), ["a/1.rev", "a/1.txt.gz", "a/2.txt.gz"]);
    site.refuse("--sync --strict -i a", undefined, /filter for \.rev/);
    assert.deepEqual(site.changes("-c conf --sync --strict -i a"), { updated: 1, unchanged: 3 });
    assert.deepEqual(await site.found("new"), ["a/2.rev"]);
    assert.match(site.succeed("-c conf -v0 -i a"), /loses 2 documents that the source still has.*holds no text/);
  },
);

test("a document is noticed when another of equal size and time takes its place", async (t) => {
  const site = new Site();
  site.save("a/1.txt", "first", 1e9);
  // To this run the file is long settled, so it records the file's times as proof.
  site.save("later.cjs", "const now = Date.now; Date.now = () => now() + 60_000;");
  const later = (args) => run(process.execPath, ["-r", "./later.cjs", cliPath, ...args], { cwd: site.cwd }).stdout;
  later(["-i", "a"]);
  assert.match(later(["--sync", "-i", "a"]), /1 unchanged/);
  site.save("a/1.txt", "other", 1e9);
  assert.match(later(["--sync", "-i", "a"]), /1 updated/);
  chmodSync(site.path("a/1.txt"), 0o600);
  assert.match(later(["--sync", "-i", "a"]), /1 unchanged/);
  await t.test("in a stream too", async () => {
    assert.deepEqual(site.changes("-u", [dated("a/1.txt", "third", 1e9)]), { updated: 1 });
    assert.deepEqual(await site.found("third"), ["a/1.txt"]);
  });
});

test("--checksum trusts no time", () => {
  const site = new Site({ "a/1.txt": "first", "a/2.txt": "first" });
  site.succeed("-i a");
  utimesSync(site.path("a/1.txt"), 5, 5);
  site.save("a/2.txt", "other");
  assert.deepEqual(site.changes("--sync --checksum -i a"), { updated: 1, unchanged: 1 });
  site.refuse("--checksum -N a -i a", undefined, /cannot be used with '-N'/);
});

test("a changed configuration has documents indexed again, and warns of those not sent", async () => {
  const site = new Site({ old: "UndefinedMetaTags auto\n", new: "UndefinedMetaTags auto\nPropertyNames author\n" });
  const page = (path) => dated(path, '<meta name="author" content="ann">word', 1);
  const kept = { path: "b", body: "", headers: { "Update-Mode": "Keep" } };
  site.succeed("-c old", [page("a"), page("b")]);
  assert.deepEqual(site.changes("-c old --sync", [page("a"), page("b")]), { unchanged: 2 });
  assert.match(site.succeed("-c new --sync", [page("a"), kept]), /has changed.* keeps 1 document .*'b'/);
  assert.deepEqual(site.changes("--sync", [page("a"), page("b")]), { updated: 1, unchanged: 1 });
  assert.equal(site.succeed("-w word -H0 -x <author>,"), "ann,ann,");
  assert.deepEqual(site.changes("-c new --sync --store-text", [page("a"), page("b")]), { updated: 2 });
});

test("a merge warns of an input with no stored text, and the next sync mends it", async () => {
  const site = new Site();
  site.succeed("-f full --store-text", pages(2));
  site.succeed("-f night", pages(1, "new"));
  const warnings = [];
  await mergeIndexes([site.path("night"), site.path("full")], site.path("both"), {
    onWarning: (w) => warnings.push(w),
  });
  assert.match(warnings.join("\n"), /^'.*night' was built without stored text[^\n]*$/);
  assert.deepEqual(site.changes("-f both --sync", [...pages(2), ...pages(1, "new")]), { updated: 3 });
});

test("-r says when it removes nothing", () => {
  const site = new Site({ "a/1.txt": "word", "b.txt": "word", "empty/.keep": "" });
  site.succeed("-i a");
  for (const input of ["b.txt", "absent", "./a/1.txt", "empty"]) {
    assert.match(site.succeed(`-r -v0 -i ${input}`), /^\nWarning: .*nothing was removed/, input);
  }
  assert.match(site.succeed("-r -v0", pages(25)), /'p19' is not in the index.*\n\nWarning: .* 5 more paths/);
  assert.equal(site.succeed("-r -v0 -i a"), "");
});

test("a rebuild refuses to replace a picture, an archive or a program", () => {
  const site = new Site();
  const png = readFileSync(join(projectRoot, "docs/search-page.png"));
  const word = readFileSync(join(projectRoot, "examples/documents/files/minutes.doc"));
  for (const content of [png, png.subarray(0, 16), word, gzipSync("x"), Buffer.from("text", "utf16le")]) {
    site.save("mine", content);
    site.refuse("-f mine", pages(1), /holds other data and no index, so it is not replaced/);
    assert.deepEqual(readFileSync(site.path("mine")), content);
  }
});

test("a huge document fails alone, keeps its old version, and names the limit", async () => {
  const site = new Site({ "a/before.txt": "word", "a/many.txt": "word", "a/z.txt": "word" });
  site.succeed("--convert -i a");
  site.save("a/before.txt", "word again");
  site.save("a/many.txt", Array.from({ length: 1e6 }, (_, n) => `w${n.toString(36)}`).join(" "));
  site.save("a/packed.csv.gz", gzipSync(Buffer.alloc(33 << 20, "1,2\n")));
  site.save("a/title.html", `<title>${"long ".repeat(2000)}`);
  site.save("a/z.txt", "word again");
  const { report } = JSON.parse(site.succeed("--sync --memory 64 --json -i a"));
  assert.deepEqual(Object.keys(reasons(report.failed)), ["a/many.txt", "a/packed.csv.gz"]);
  for (const { message } of report.failed) assert.match(message, /limit of 64 MB .*--memory/);
  assert.deepEqual(await site.found("word"), ["a/before.txt", "a/many.txt", "a/z.txt"]);
  assert.deepEqual([await site.found("again"), await site.found("w1")], [["a/before.txt", "a/z.txt"], []]);
  assert.equal((await site.search("long")).hits[0].title.length, 4096);
});

const AS_ROOT = { skip: process.getuid?.() !== 0 && "needs to run as root, to act as two users" };
test("the lock of a run that died as root clears for the folder's owner", AS_ROOT, async () => {
  const site = new Site({ "a.txt": "word" });
  chownSync(site.cwd, NOBODY, NOBODY);
  // The other user may have no right to read the project, so the user changes once the library is loaded.
  const script = (action) => `
    import { buildIndex, updateIndex } from ${JSON.stringify(import.meta.resolve("../../dist/src/index.js"))};
    await buildIndex("warm-up", [{ path: "a", body: "word" }]);
    ${action}`;
  const node = (action) => run(process.execPath, ["--input-type=module", "-e", script(action)], { cwd: site.cwd });
  const build = () => node(`process.setuid(${NOBODY}); await buildIndex("index", [{ path: "a", body: "word" }]);`);
  const locks = () => readdirSync(site.cwd).filter((name) => name.includes(".lock"));
  node('await updateIndex("index"); process.kill(process.pid, "SIGKILL");');
  assert.deepEqual(locks(), [".index.lock"]);
  assert.deepEqual([build().stderr, locks()], ["", []]);

  // As the first release left it.
  mkdirSync(site.path(".index.lock"), 0o755);
  site.save(".index.lock/77-1-1-x@elsewhere.claim", "");
  assert.match(build().stderr, /locked by process 77 on elsewhere/);
  site.save(".index.lock/77-1-1-x@elsewhere.claim", "", 1);
  assert.equal(build().stderr, "");
});

test("the report names every failed, skipped and removed document, for a sync and a rebuild", () => {
  const site = new Site({
    conf: "IndexDir a\nFileFilter .bad false\nobeyRobotsNoIndex yes\nFileRules filename is x.txt",
  });
  const stay = ["a/1.txt", "a/2.txt", "a/3.txt", "a/4.txt"];
  for (const name of [...stay, "a/gone.txt", "a/barred.html", "a/x.txt", "a/f.bad"]) site.save(name, "word");
  for (const index of ["synced", "rebuilt"]) site.succeed(`-i a -f ${index}`);
  rmSync(site.path("a/gone.txt"));
  site.save("a/barred.html", '<meta name="robots" content="noindex">');
  site.save("a/logo.PNG", readFileSync(join(projectRoot, "docs/search-page.png")));
  symlinkSync("1.txt", site.path("a/link"));
  const removed = { "a/barred.html": "barred", "a/gone.txt": "gone", "a/x.txt": "excluded" };
  const skipped = { "a/barred.html": "barred", "a/link": "excluded", "a/logo.PNG": "binary", "a/x.txt": "excluded" };
  for (const [flags, further] of [["-f synced --sync"], ["-f rebuilt", { "a/f.bad": "failed" }]]) {
    const { stdout, stderr } = site.run(`-c conf --json ${flags}`);
    const summary = JSON.parse(stdout);
    assert.deepEqual(reasons(summary.report.failed), { "a/f.bad": "filter-failed" });
    assert.deepEqual(reasons(summary.report.skipped), skipped);
    assert.deepEqual(reasons(summary.report.removed), { ...removed, ...further });
    assert.deepEqual([summary.removed, summary.binaryBySuffix], [summary.report.removed.length, { ".png": 1 }]);
    assert.match(stderr, /loses 1 document that the source still has, such as 'a\/barred.html'/);
  }
});

test("a path that is sent twice is warned of", () => {
  assert.match(new Site().succeed("-v0", [...pages(2), ...pages(1)]), /same path replaced 1 document .*'p0'/);
});

test("a filter that wipes a document's text without a word is warned of", () => {
  const site = new Site({ good: "FileFilter .x cat %p\n", mute: "FileFilter .x true\n", "a.x": "word" });
  site.succeed("-c good -i a.x");
  assert.match(site.succeed("-c mute --sync -v0 -i a.x"), /filter printed nothing for 'a.x'/);
});
