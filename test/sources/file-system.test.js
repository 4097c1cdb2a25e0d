import assert from "node:assert/strict";
import { chmodSync, linkSync, rmSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { defaultSettings } from "../../dist/src/config/defaults.js";
import { fileSystemSource } from "../../dist/src/sources/file-system.js";
import { needs, run, swishE, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";
import { pathsIn } from "./support.js";

const tree = (paths, others = {}) =>
  scratch({ ...Object.fromEntries(paths.map((path) => [path, "hello"])), ...others });

function index(cwd, args, options) {
  const { status, stdout, stderr } = swishStream(args, { cwd, ...options });
  assert.equal(status, 0, stdout + stderr);
  return stdout + stderr;
}

const SITE = [
  ...["a.html", "B.HTML", "c.txt", "123", "pic.gif", ".dot.html", ".hidden/d.html"],
  ...[
    "old/e.html",
    "old/deep/f.html",
    "skip/index.skip",
    "skip/g.html",
    "skip/in/h.html",
    "all/.all",
    "all/i.exe",
    "all/in/j.exe",
  ],
].map((path) => `site/${path}`);

const CONFIGURATIONS = [
  ["", "site/ site/.hidden site/.dot.html ./site/a.html"],
  ["IndexOnly .html .txt\nFileMatch filename contains ^[0-9]+$"],
  ["FileRules dirname contains old$\nFileMatch filename is e.html"],
  ["FileRules dirname contains /old/\nFileMatch filename is e.html f.html"],
  ["FileRules pathname contains /old$ skip/g\nFileRules filename regex /^b/i"],
  ["FileRules directory is index.skip\nFileMatch filename is g.html"],
  ["IndexOnly .txt\nFileRules filename contains exe\nFileMatch directory is .all"],
  ["FileRules filename regex not !\\.html$!\nFileMatch dirname contains all/$\nFileMatch pathname is site/123"],
  ["IndexOnly .html\nFileRules dirname contains old", "site/a.html site/c.txt site/old/e.html"],
  ["FollowSymLinks yes\nIndexOnly .html"],
  ["NoContents .gif .TXT", "site", "hello"],
  ["NoContents .gif .TXT", "site", "pic or c"],
];

for (const [configuration, inputs = "site", query] of CONFIGURATIONS) {
  test(`finds what Swish-e finds in ${inputs} under: ${configuration.replaceAll("\n", "; ")}`, needs("swish-e"), () => {
    const cwd = tree([...SITE, "outside/k.html", "l.html"], { conf: `${configuration}\n` });
    symlinkSync("../outside", join(cwd, "site/folder-link"));
    symlinkSync("../l.html", join(cwd, "site/file-link.html"));
    symlinkSync("..", join(cwd, "site/old/cycle"));
    const [theirs, ours] = [swishE, swishStream].map((program) => {
      rmSync(join(cwd, "index.swish-e"), { force: true });
      assert.equal(program(["-c", "conf", "-i", ...inputs.split(" ")], { cwd }).status, 0);
      return pathsIn(cwd, query, program);
    });
    assert.ok(theirs.length > 0);
    assert.deepEqual(ours, theirs);
  });
}

test("a folder's files come in byte order, then its subfolders, and each file once", () => {
  const cwd = tree(["d/z", "d/é", "d/a/2", "d/a/10", "d/B", "d/c/x"]);
  linkSync(join(cwd, "d/z"), join(cwd, "d/c/hard"));
  symlinkSync("z", join(cwd, "d/link"));
  symlinkSync("nowhere", join(cwd, "d/broken"));
  symlinkSync("d", join(cwd, "named"));
  const output = index(cwd, ["-l", "-i", "d", "d/a", "-T", "properties"]);
  assert.match(output, /'d\/broken'.*broken link/);
  assert.deepEqual(output.match(/(?<=S: ").*(?=")/g), ["d/B", "d/z", "d/é", "d/a/10", "d/a/2", "d/c/x"]);
  index(cwd, ["-i", "named"]);
  assert.equal(pathsIn(cwd)[0], "named/B");
});

test("passes over the index, named pipes, devices and binary files", () => {
  const cwd = tree(["a.txt", "index.swish-e.prop", "index.swish-e.txt", "sub/index.swish-e"], {
    "x.bin": gzipSync("hello"),
  });
  run("mkfifo", [join(cwd, "fifo")]);
  symlinkSync("/dev/zero", join(cwd, "zero"));
  index(cwd, ["-l", "-i", ".", "fifo"]);
  assert.match(index(cwd, ["-l", "-i", "."]), /\b1 binary/);
  assert.deepEqual(pathsIn(cwd), ["./a.txt", "./index.swish-e.txt", "./sub/index.swish-e"]);
});

test("opens names that are not UTF-8, in a folder or in a list", { skip: process.platform !== "linux" }, () => {
  const cwd = tree(["d/plain"]);
  writeFileSync(Buffer.concat([Buffer.from(cwd), Buffer.from("/d/caf\xe9", "latin1")]), "hello");
  index(cwd, ["-i", "d"]);
  assert.deepEqual(pathsIn(cwd, "hello"), ["d/café", "d/plain"]);
  for (const list of ["d/plain\r\n\r\nd/caf\xe9\r\n", "d/plain\0d/caf\xe9\0"]) {
    index(cwd, ["--files-from", "-"], { input: Buffer.from(list, "latin1") });
    assert.deepEqual(pathsIn(cwd, "hello"), ["d/café", "d/plain"]);
  }
});

test("a list obeys the rules, may name folders, and warns of what is missing", () => {
  const cwd = tree(["a.txt", "b.exe", "d/c.txt"], { conf: "IndexOnly .txt", list: "a.txt\nb.exe\ngone\nd\nd/c.txt" });
  assert.match(index(cwd, ["-c", "conf", "--files-from", "list"]), /Invalid path 'gone': no such file/);
  assert.deepEqual(pathsIn(cwd), ["a.txt", "d/c.txt"]);
  assert.match(swishStream(["--files-from", "nolist"], { cwd }).stdout, /^err: .*'nolist'/m);
});

test("an input that is meant for another source gets the advice to add -S", () => {
  const cwd = tree([], { conf: "IndexDir swish-dirtree\nSwishProgParameters site" });
  const warning = (...args) => /^Warning: (.*)/m.exec(swishStream(args, { cwd }).stdout)[1];
  assert.match(warning("-i", "http://ann:hush@127.0.0.1/a"), /'http:\/\/ann@127\.0\.0\.1\/a'.* add -S http\.$/);
  for (const input of ["stdin", "-"]) assert.match(warning("-i", input), /add -S prog\.$/);
  assert.match(warning("-c", "conf"), /add -S prog\.$/);
  assert.equal(warning("-i", "gone"), "Invalid path 'gone': no such file or directory.");
});

test("a file over the limit is skipped, unless only its name is wanted", () => {
  const cwd = tree(["d/a.txt", "d/big.txt", "d/film.mov"], { conf: "NoContents .mov\nMaxDocumentSize 2M" });
  for (const name of ["d/big.txt", "d/film.mov"]) truncateSync(join(cwd, name), 3_000_000);
  assert.match(index(cwd, ["-c", "conf", "-i", "d"]), /'d\/big.txt'.*MaxDocumentSize/);
  assert.deepEqual(pathsIn(cwd, "hello or film"), ["d/a.txt", "d/film.mov"]);
});

test("-v 2 names the folders, and -T regex shows each test", () => {
  const cwd = tree(["d/a.txt", "d/old/b.txt"], { conf: "FileRules dirname contains old" });
  const output = index(cwd, ["-c", "conf", "-i", "d", "-v", "2", "-T", "regex"]);
  assert.match(output, /^Checking dir "d\/old"\.\.\.\nFileRules dirname match d\/old =~ m\[old\] : matched$/m);
  assert.match(output, /^File\[Rules\|Match\] dirname match d\/ =~ m\[old\] : nope$/m);
});

test("what vanishes or cannot be read costs only itself", async (context) => {
  const cwd = tree(["a", "b", "locked/c", "open/d", "secret"]);
  chmodSync(cwd, 0o777);
  for (const name of ["locked", "secret"]) chmodSync(join(cwd, name), 0);
  // Permissions do not hold for root.
  const isRoot = process.geteuid() === 0;
  if (isRoot) process.seteuid(65_534);
  context.after(() => {
    if (isRoot) process.seteuid(0);
    chmodSync(join(cwd, "locked"), 0o700);
  });
  const seen = [];
  const warn = (message) => seen.push(message.replace(`${cwd}/`, ""));
  for await (const item of fileSystemSource([cwd], defaultSettings, { warn, report() {} })) {
    rmSync(join(cwd, "b"), { force: true });
    if (item.path.endsWith("secret")) assert.throws(item.read, { code: "EACCES" });
    else warn(`${item.path} ${item.failure ?? Buffer.from(item.read())}`);
  }
  assert.deepEqual(seen, [
    "a hello",
    "Skipped 'b': it is gone, or a broken link.",
    "locked unreadable-folder",
    "open/d hello",
  ]);
});

test("files and streams in other encodings index like their UTF-8 twins", () => {
  const text = "Привет мир";
  const files = {
    "d/utf8.txt": text,
    "d/default.txt": iconv.encode(text, "koi8-r"),
    "d/marked.txt": iconv.encode(text, "utf-16le", { addBOM: true }),
    "d/coloured.log": `\x1b[1;32m${text}\x1b[0m`,
    "d/iso.html": iconv.encode(
      `<meta http-equiv="Content-Type" content="text/html; charset=iso-8859-5">${text}`,
      "iso-8859-5",
    ),
    "d/meta.html": iconv.encode(`<meta charset=Shift_JIS><p>${text}`, "sjis"),
    "d/declared.xml": iconv.encode(`<?xml version="1.0" encoding="windows-1251"?><a>${text}</a>`, "cp1251"),
  };
  const cwd = scratch({ ...files, conf: "DefaultCharset koi8-r" });
  index(cwd, ["-c", "conf", "-i", "d"]);
  assert.deepEqual(pathsIn(cwd, `"${text}"`), Object.keys(files).sort());
  const input = progStream([
    { path: "a", body: iconv.encode(text, "gbk"), headers: { Charset: "GBK" } },
    { path: "b", body: iconv.encode(text, "euc-kr"), headers: { "Content-Type": "text/plain; charset=euc-kr" } },
    { path: "c", body: text, headers: { Charset: "klingon" } },
  ]);
  assert.match(index(cwd, ["-S", "prog", "-i", "stdin"], { input }), /'c', unknown charset "klingon"/);
  assert.deepEqual(pathsIn(cwd, `"${text}"`), ["a", "b", "c"]);
});
