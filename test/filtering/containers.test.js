import assert from "node:assert/strict";
import { readdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { ByteStream } from "../../dist/src/filtering/containers/byte-stream.js";
import { messagesOf } from "../../dist/src/filtering/containers/mailbox.js";
import { openContainer } from "../../dist/src/filtering/containers/members.js";
import { packingOf } from "../../dist/src/filtering/containers/packing.js";
import { linkTo } from "../../dist/src/server/links.js";
import { serve } from "../server/serving.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";
import { mailbox, message, tar, zip } from "./builders.js";
import { fixture } from "./stage.js";

function index(cwd, ...args) {
  return JSON.parse(swishStream(["--json", ...args], { cwd }).stdout);
}

function found(cwd, query = "not nothing", ...args) {
  const { stdout } = swishStream(["-H0", "-x", "%p\n", "-w", query, ...args], { cwd });
  return stdout
    .split("\n")
    .filter((line) => line !== "" && !/^(err:|\.$)/.test(line))
    .sort();
}

function save(cwd, path, content, year) {
  writeFileSync(join(cwd, path), content);
  utimesSync(join(cwd, path), new Date(year, 0), new Date(year, 0));
}

const box = (...words) => mailbox(words.map((word) => message(`About ${word}`, word)));

/** Each member's name with its text or its failure, and last what ended the container. */
async function membersOf(bytes, maxBytes = 1 << 20) {
  const members = [];
  try {
    const container = await openContainer({ bytes }, packingOf({ path: "" }, bytes), maxBytes);
    for await (const { name, bytes: body, failure } of container.members()) members.push(`${name}: ${failure ?? body}`);
  } catch (error) {
    members.push(error.message);
  }
  return members;
}

test("members and messages are documents of their own, nested too, from files and streams", () => {
  const inner = gzipSync(tar({ "./old/Inbox": box("squall"), [`${"long/".repeat(70)}a.txt`]: "fathom" }));
  const archive = zip({
    "docs/b.docx": fixture("text.docx"),
    "in.tgz": inner,
    "logo.bin": Buffer.alloc(99, 1),
    "__MACOSX/._b": "x",
  });
  const cwd = scratch({
    "d/a.zip": archive,
    "d/box.mbox": box("ebb", "flood"),
    "d/2019-March.txt.gz": gzipSync(box("gale")),
    "d/Mail/cur/1551857400.M1.example.org:2,S": message("Kept", "calm"),
    "d/Mail/.Sent/cur/1551857401.M2.example.org:2,S": message("Sent", "calm"),
  });
  const summary = index(cwd, "--convert", "-i", "d");
  assert.deepEqual([summary.documents, summary.failed, summary.binaryBySuffix], [8, 0, { ".bin": 1 }]);
  assert.deepEqual(found(cwd, "barnacle or squall or flood or gale"), [
    "d/2019-March.txt.gz!/1",
    "d/a.zip!/docs/b.docx",
    "d/a.zip!/in.tgz!/old/Inbox!/1",
    "d/box.mbox!/2",
  ]);
  assert.equal(found(cwd, "calm").length, 2);
  const input = progStream([{ path: "http://h/get?id=1", body: archive }]);
  swishStream(["--convert", "-S", "prog", "-i", "stdin"], { cwd, input });
  assert.deepEqual(found(cwd, "barnacle"), ["http://h/get?id=1!/docs/b.docx"]);
});

test("members are updated and removed with their container", () => {
  const cwd = scratch({
    "d/box!/plain.txt": "folder",
    "d/a.zip": zip({ "a.txt": "one", "b.txt": "two" }),
    conf: "ReplaceRules append .x",
  });
  save(cwd, "d/box", box("ebb", "flood", "slack"), 2020);
  index(cwd, "--convert", "-c", "conf", "-i", "d");
  const counts = ({ added, updated, unchanged, removed }) => [added, updated, unchanged, removed];
  assert.deepEqual(counts(index(cwd, "--sync", "-i", "d")), [0, 0, 6, 0]);

  save(cwd, "d/box", box("flood"), 2021);
  assert.deepEqual(counts(index(cwd, "-u", "-i", "d/box")), [0, 1, 0, 2]);
  assert.deepEqual(found(cwd, "ebb or flood or slack"), ["d/box.x!/1"]);

  // What is older than -N stays, and so does what a damaged container held.
  save(cwd, "stamp", "", 2022);
  save(cwd, "d/a.zip", "PK\x03\x04 cut short", 2023);
  assert.equal(index(cwd, "--sync", "-N", "stamp", "-i", "d").failed, 1);
  assert.equal(found(cwd).length, 4);

  rmSync(join(cwd, "d/a.zip"));
  assert.deepEqual(counts(index(cwd, "-r", "-i", "d/a.zip")), [0, 0, 0, 2]);
  save(cwd, "d/box", "no longer a mailbox", 2024);
  index(cwd, "-u", "-i", "d");
  assert.deepEqual(found(cwd), ["d/box!/plain.txt.x", "d/box.x"]);
  save(cwd, "d/box", box("again"), 2025);
  index(cwd, "-u", "-i", "d");
  assert.deepEqual(found(cwd), ["d/box!/plain.txt.x", "d/box.x!/1"]);
  rmSync(join(cwd, "d/box"));
  index(cwd, "--sync", "-i", "d");
  assert.deepEqual(found(cwd), ["d/box!/plain.txt.x"]);
});

test("an unchanged container is not opened", () => {
  const cwd = scratch({ "d/a.zip": zip({ "a.txt": "one", "locked.doc": fixture("locked.doc") }) });
  assert.deepEqual(
    index(cwd, "--convert", "-i", "d").report.failed.map(({ path }) => path),
    ["d/a.zip!/locked.doc"],
  );
  assert.match(swishStream(["why", "d/a.zip"], { cwd }).stdout, /is a container.*'d\/a.zip!\/a.txt' is in the index/);
  const { unchanged, failed } = index(cwd, "-u", "-i", "d");
  assert.deepEqual([unchanged, failed], [1, 0]);
});

test("a merge takes each container whole from the index that has its newest version", () => {
  const cwd = scratch({ "d/Yahoo!/a.txt": "folder", "d/Yahoo!/kept.mbox": box("kept") });
  save(cwd, "d/Yahoo!/box.mbox", box("ebb", "flood"), 2020);
  index(cwd, "--convert", "-i", "d", "-f", "old");
  save(cwd, "d/Yahoo!/box.mbox", box("slack"), 2021);
  index(cwd, "--convert", "-i", "d/Yahoo!/box.mbox", "-f", "new");
  for (const [merged, ...inputs] of [
    ["one", "old", "new"],
    ["other", "new", "old"],
  ]) {
    swishStream(["-M", ...inputs, merged], { cwd });
    assert.deepEqual(found(cwd, "not ebb", "-f", merged), [
      "d/Yahoo!/a.txt",
      "d/Yahoo!/box.mbox!/1",
      "d/Yahoo!/kept.mbox!/1",
    ]);
  }
});

test("a container may be larger than MaxDocumentSize, and a member may not", () => {
  const messages = Array.from({ length: 40 }, (_, number) =>
    message("Log", `entry ${"word ".repeat(number === 7 ? 3000 : 100)}`),
  );
  const cwd = scratch({
    "d/Inbox": mailbox(messages),
    "d/a.zip": zip({ "a.mbox": mailbox(messages.slice(8)) }, { stored: true }),
    "d/big.txt": "x ".repeat(9000),
  });
  const { documents, report } = index(cwd, "--convert", "--max-document-size", "10K", "-i", "d");
  assert.deepEqual([documents, report.failed.map(({ path }) => path)], [39 + 32, ["d/Inbox!/8", "d/big.txt"]]);
});

test("a mailbox splits the same however its bytes arrive", async () => {
  const line = fc.constantFrom("text", "", "From the bridge", ">From x", "Key: value", "x".repeat(1500));
  const bodies = fc.array(fc.array(line, { maxLength: 6 }), { minLength: 1, maxLength: 5 });
  const holds = async (lines, size) => {
    const messages = lines.map((body) => message("Log", body.join("\n")));
    const chunks = mailbox(messages)
      .match(new RegExp(`[^]{1,${size}}`, "g"))
      .map((chunk) => Buffer.from(chunk));
    const split = [];
    for await (const bytes of messagesOf(new ByteStream(chunks), 1 << 20)) split.push(String(bytes));
    assert.deepEqual(
      split,
      messages.map((text) => `${text}\n`),
    );
  };
  await fc.assert(fc.asyncProperty(bodies, fc.integer({ min: 3, max: 3000 }), holds), { seed: 1, numRuns: 100 });
});

test("names cannot leave their container, reach the disk or hide each other", async () => {
  const archive = tar({ "../../up.txt": "a", "/up.txt": "b", "line\nend.txt": "c" });
  assert.deepEqual(await membersOf(archive), ["!/up.txt: a", "!/up (2).txt: b", "!/line end.txt: c"]);
  const cwd = scratch({ "d/a.tar": archive });
  index(cwd, "--convert", "-i", "d", "-f", "index");
  assert.deepEqual(readdirSync(cwd, { recursive: true }).sort(), ["d", "d/a.tar", "index"]);
  const name = "Отчёт о работе порта за прошлый год.txt";
  const dos = zip({ [name.replace(/./g, "x")]: "d" })
    .toString("latin1")
    .replaceAll("x".repeat(name.length), iconv.encode(name, "cp866").toString("latin1"));
  assert.deepEqual(await membersOf(Buffer.from(dos, "latin1")), [`!/${name}: d`]);
});

test("a bad or encrypted member costs only itself", async () => {
  const archive = zip(
    { "locked.txt": "a", "changed.txt": "sound", "in.zip": "PK\x03\x04 cut", "last.txt": "b" },
    { stored: true },
  );
  archive.write("f", archive.indexOf("sound"));
  // The flag, and room for the header that encryption adds.
  const listed = archive.indexOf("PK\x01\x02");
  archive[listed + 8] = 1;
  archive[listed + 20] += 12;
  assert.deepEqual(await membersOf(archive), [
    "!/locked.txt: it is encrypted; save a copy without a password to index it",
    "!/changed.txt: it is damaged (changed.txt fails its checksum)",
    "!/in.zip: it is damaged (it is cut short)",
    "!/last.txt: b",
  ]);
  const damaged = tar({ "a.txt": "a", "b.txt": "b", "c.txt": "c" });
  damaged[1024 + 101]++;
  assert.deepEqual(await membersOf(damaged), [
    "!/a.txt: a",
    "!/b.txt: it is damaged (its header fails its checksum)",
    "!/c.txt: c",
  ]);
});

test("depth, number and unpacked size have limits", async () => {
  let nested = zip({ "core.txt": "core" });
  for (let depth = 1; depth < 8; depth++) nested = zip({ "in.zip": nested });
  assert.match((await membersOf(nested))[0], /core.txt: core$/);
  assert.match((await membersOf(zip({ "in.zip": nested })))[0], /more than the limit of 8 containers deep/);

  const zeros = Object.fromEntries(Array.from({ length: 9 }, (_, number) => [`${number}.txt`, Buffer.alloc(1 << 19)]));
  assert.match((await membersOf(zip(zeros))).join(), /^it unpacks to more than the limit of 4194304 bytes/);
  assert.match((await membersOf(gzipSync(tar(zeros)))).at(-1), /^it unpacks to more than the limit/);
  assert.match(
    (await membersOf(zip({ "a.txt": Buffer.alloc(9999) }, { statedSize: 9 })))[0],
    /^!\/a.txt: it is damaged/,
  );

  // Only the record at the end of a large zip file, which states the number of its files.
  const end = Buffer.alloc(56 + 20 + 22);
  end.write("PK\x06\x06");
  end.writeUInt32LE(100_001, 32);
  end.write("PK\x06\x07\0\0\0\0\x04", 56);
  end.write("PK\x05\x06", 76);
  assert.deepEqual(await membersOf(Buffer.concat([Buffer.from("PK\x03\x04"), end])), [
    "it holds more than the limit of 100000 files",
  ]);
});

test("damage anywhere in an archive gives members or a clear failure", async () => {
  const files = { "a.txt": "one", "box.mbox": box("two", "three"), "in.zip": zip({ "b.txt": "four" }) };
  const archives = fc.constantFrom(zip(files), tar(files), gzipSync(tar(files)));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 6 });
  const holds = async (archive, changes) => {
    const bytes = Buffer.from(archive);
    for (const [offset, value] of changes) bytes[offset % bytes.length] = value;
    fc.pre(packingOf({ path: "" }, bytes) !== undefined);
    for (const member of await membersOf(bytes)) assert.match(member, /^(!\/|it )/);
  };
  await fc.assert(fc.asyncProperty(archives, edits, holds), { seed: 1, numRuns: 200 });
});

test("serve opens a member under --root, and else links to its container", async () => {
  const cwd = scratch({
    "d/a!/a.zip": zip({
      "docs/b c.html": "<p>kraken",
      "box.mbox": box("ebb", "squall"),
      "logo.bin": Buffer.alloc(99, 1),
    }),
  });
  index(cwd, "--convert", "-i", "d", "-f", "index");
  const server = await serve(["-f", "index", "--root", "d", "--threads", "1"], { cwd });
  const open = async (q) => server.request((await server.search({ q })).hits[0].url);
  const [page, mail, unindexed] = [
    await open("kraken"),
    await open("squall"),
    await server.request("/files/a!/a.zip!/logo.bin"),
  ];
  await server.stop();
  assert.deepEqual([page.body, page.headers.get("content-type")], ["<p>kraken", "text/html; charset=utf-8"]);
  assert.match(page.headers.get("content-security-policy"), /^sandbox/);
  assert.deepEqual(
    [mail.body, mail.headers.get("content-type")],
    [`${message("About squall", "squall")}\n`, "message/rfc822"],
  );
  assert.equal(unindexed.status, 404);
  const paths = ["http://h/a.zip!/b.pdf", "mail/Inbox!/17", "http://h/Yahoo!/a.html", "http://h/#!/17"];
  assert.deepEqual(
    paths.map((path) => linkTo(path).url),
    ["http://h/a.zip", "/mail/Inbox", ...paths.slice(2)],
  );
});

test("two names that differ only as Latin-1 and UTF-8 are both indexed", { skip: process.platform !== "linux" }, () => {
  const cwd = scratch({ "d/café.txt": "modern" });
  writeFileSync(Buffer.concat([Buffer.from(`${cwd}/d/`), Buffer.from("café.txt", "latin1")]), "ancient");
  assert.match(swishStream(["-i", "d"], { cwd }).stdout, /'café.txt' twice, in UTF-8 and in Latin-1/);
  assert.deepEqual([found(cwd, "modern"), found(cwd, "ancient")], [["d/café.txt"], ["d/caf%E9.txt"]]);
});
