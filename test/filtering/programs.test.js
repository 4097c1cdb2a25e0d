import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { substituteArguments } from "../../dist/src/filtering/filter-arguments.js";
import { needs, run } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { filter, stageFor, streamed } from "./stage.js";

/** A configuration that runs `script` for every .x file, with a TmpDir of its own. */
function scripted(script, options = "%p") {
  const folder = scratch();
  const temporary = join(folder, "tmp");
  mkdirSync(temporary);
  writeFileSync(join(folder, "filter"), `#!/bin/sh\ncd "${folder}"\n${script}\n`, { mode: 0o755 });
  return { folder, temporary, configuration: `TmpDir ${temporary}\nFileFilter .x ${folder}/filter "${options}"\n` };
}

async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    assert.ok(tries < 3000, `never came true: ${condition}`);
    await setTimeout(20);
  }
}

const WITH_STUBBORN_CHILD = "trap '' TERM; echo waiting >&2; sleep 300 & echo $! > pid.new; mv pid.new pid; wait";

const NEEDS_PS = needs("ps", "procps");

async function assertChildEnds(folder) {
  const pid = readFileSync(join(folder, "pid"), "utf8").trim();
  // Where nothing reaps orphans, an ended process stays as a zombie.
  await until(() => /^\s*(Z|$)/.test(run("ps", ["-o", "stat=", "-p", pid]).stdout));
}

test("a document that no filter takes is not read", () => {
  const document = { path: "a.html", size: 1, read: () => assert.fail("read") };
  assert.equal(stageFor("").start(document), undefined);
  assert.equal(stageFor("FileFilter .pdf cat\nConvertDocuments yes").start(document), undefined);
});

test("the output replaces the body, and the raw bytes' charset and media type go", async () => {
  const raw = { modified: 5, charset: "koi8-r", mediaType: "application/x-thing" };
  const { document, text } = await filter(scripted('tr a-z A-Z < "$1"').configuration, streamed("a.X", "body", raw));
  assert.equal(text, "BODY");
  const { path, size, modified, charset, mediaType } = document;
  assert.deepEqual([path, size, modified, charset, mediaType], ["a.X", 4, 5, undefined, undefined]);
});

test("a source may reuse its buffer as soon as start returns", async () => {
  const stage = stageFor('FileFilter .x cat "%p"\nConvertDocuments yes');
  for (const path of ["a.x", "a.doc"]) {
    const buffer = Buffer.from("first");
    const outcome = stage.start({ path, size: 5, read: () => buffer });
    buffer.fill("!");
    assert.equal(Buffer.from((await outcome).document.read()).toString(), "first");
  }
  await stage.close();
});

test("any name stays one argument, and is never an option", async () => {
  const { configuration, folder } = scripted(`printf '[%s]' "$@"`, "%P %F '--name=%F' 100%%");
  for (const name of [`it's "a" b.x`, "$(touch made) `touch made`;.x", "%f %% $&.x", "a\nb.x"]) {
    assert.equal((await filter(configuration, streamed(name))).text, `[${name}][${name}][--name=${name}][100%]`);
  }
  assert.equal((await filter(configuration, streamed("-rf.x"))).text, "[./-rf.x][./-rf.x][--name=-rf.x][100%]");
  assert.equal(existsSync(join(folder, "made")), false);
  assert.match((await filter(configuration, streamed("a\0b.x"))).failure, /^Skipped a/);

  const name = fc.array(fc.constantFrom("-", "%p", "%", " ", "'", "$1", "/", "a")).map((parts) => parts.join(""));
  const holds = (path) => {
    assert.deepEqual(substituteArguments(["%P"], "work", path), [path.startsWith("-") ? `./${path}` : path]);
  };
  fc.assert(fc.property(name, holds), { seed: 1 });
});

test("a streamed body gets a private file that keeps the suffix and is removed", async () => {
  const script = 'echo "$1"; ls -ld "$1" "$2" | cut -c1-10; touch "$2/litter"; test -s "$1"';
  const { configuration, temporary } = scripted(script, "%p %d");
  const [file, ...modes] = (await filter(configuration, streamed("http://h/a b.html.x", "body"))).text.split("\n");
  assert.ok(file.startsWith(temporary) && file.endsWith(".html.x"), file);
  assert.deepEqual(modes, ["drwx------", "-rw-------", ""]);
  assert.match((await filter(configuration, streamed("empty.x"))).failure, /status 1/);
  assert.deepEqual(readdirSync(temporary), []);
});

test("a file whose name is not UTF-8 is filtered from a copy", async () => {
  const document = streamed("caf\ufffd.x", "body", { file: Buffer.from("caf\xe9.x", "latin1") });
  assert.equal((await filter('FileFilter .x cat "%p"', document)).text, "body");
});

test("a failure names the document and quotes stderr, within bounds", async () => {
  const failureOf = async (script) => (await filter(scripted(script).configuration, streamed("a.x"))).failure;
  assert.match(
    await failureOf("echo partial; printf 'bad\\033 page\\nbad  page\\nno xref\\n' >&2; exit 3"),
    /^Skipped a\.x: \S+filter exited with status 3 and said: bad {2}page \| no xref\.$/,
  );
  assert.match(await failureOf("kill -KILL $$"), /was ended by SIGKILL/);
  assert.ok((await failureOf("seq 200000 >&2; exit 1")).length < 2500);
});

test("a filter that hangs is ended with its children", NEEDS_PS, async () => {
  const { configuration, folder, temporary } = scripted(WITH_STUBBORN_CHILD);
  const { failure } = await filter(`${configuration}FilterTimeout 3`, streamed("a.x"));
  assert.match(failure, /^Skipped a\.x: .* did not finish within FilterTimeout \(3 s\) and said: waiting/);
  await assertChildEnds(folder);
  assert.deepEqual(readdirSync(temporary), []);
});

test("endless output fails at the size limit, or is cut between characters by TruncateDocSize", async () => {
  const { configuration } = scripted("yes éé");
  const { failure } = await filter(`${configuration}MaxDocumentSize 1M`, streamed("a.x"));
  assert.match(failure, /printed more than the size limit of 1048576 bytes/);
  assert.equal((await filter(`${configuration}TruncateDocSize 8`, streamed("a.x"))).text, "éé\né");
});

test("a program that cannot run is named once", async () => {
  const folder = scratch({ plain: "#!/bin/sh\n" });
  const stage = stageFor(`FileFilter .x no-such-filter\nFileFilter .y ${folder}/plain`);
  const outcomes = await Promise.all(["a.x", "b.x", "c.x", "d.y"].map((path) => stage.start(streamed(path))));
  const printed = outcomes.filter(({ repeated }) => !repeated).map(({ failure }) => failure);
  assert.equal(printed.length, 2);
  assert.match(printed[0], /no-such-filter is not installed/);
  assert.match(printed[1], /plain is not executable/);
  await stage.close();
});

test("an unwritable TmpDir is named", async () => {
  const { failure } = await filter(`TmpDir ${scratch({ file: "" })}/file\nFileFilter .x cat`, streamed("a.x"));
  assert.match(failure, /set TmpDir/);
});

for (const way of ["abort", "close"]) {
  test(`${way} ends a running filter and removes its file`, NEEDS_PS, async () => {
    const { configuration, folder, temporary } = scripted(WITH_STUBBORN_CHILD);
    const controller = new AbortController();
    const stage = stageFor(configuration, controller.signal);
    const rejection = assert.rejects(stage.start(streamed("a.x")), { code: "aborted" });
    await until(() => existsSync(join(folder, "pid")));
    await (way === "abort" ? controller.abort() : stage.close());
    await rejection;
    await assertChildEnds(folder);
    assert.deepEqual(readdirSync(temporary), []);
  });
}

test("a program that handles no signals still leaves nothing behind", NEEDS_PS, async () => {
  const { configuration, folder, temporary } = scripted(WITH_STUBBORN_CHILD);
  const script = `import { filter, streamed } from ${JSON.stringify(new URL("stage.js", import.meta.url))};
    await filter(${JSON.stringify(configuration)}, streamed("a.x"));`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", script], { stdio: "inherit" });
  await until(() => existsSync(join(folder, "pid")));
  child.kill("SIGTERM");
  await once(child, "exit");
  await assertChildEnds(folder);
  assert.deepEqual(readdirSync(temporary), []);
});

test("a filter that prints only to stderr has failed, though it exits with 0", async () => {
  const outcomeOf = (script) => filter(scripted(script).configuration, streamed("a.x"));
  for (const script of ["echo no licence >&2", "echo; echo no licence >&2"]) {
    assert.match((await outcomeOf(script)).failure, /^Skipped a\.x: \S+ printed no text and said: no licence\.$/);
  }
  assert.equal((await outcomeOf("echo text; echo odd font >&2")).text, "text\n");
  assert.equal((await outcomeOf("printf '\\f'; echo odd font >&2")).text, "\f");
  assert.equal((await outcomeOf("true")).text, "");
});

test("output of any size and any bytes arrives whole, one program after another", async () => {
  const stage = stageFor('FileFilter .x cat "%p"');
  for (const size of [1, 65535, 65536, 65537, 0, 3_000_001, 5]) {
    const body = Buffer.alloc(size).map((_, index) => index * 31 + (index >> 8));
    assert.ok(body.equals((await stage.start(streamed("a.x", body))).document.read()), `${size} bytes`);
  }
  await stage.close();
});

test("a filter has an empty stdin, its empty arguments, and a process group of its own", needs("perl"), async () => {
  const { configuration } = scripted(`cat; printf '[%s]' "$@" > /dev/stdout; trap '' TERM; kill 0`, "'' é ''");
  assert.equal((await filter(configuration, streamed("a.x"))).text, "[][é][]");
  assert.match((await filter(scripted("exit 127").configuration, streamed("a.x"))).failure, /status 127/);
});

test("a filter that closes its output and hangs is ended, and the next one runs", async () => {
  const stage = stageFor(
    `${scripted('[ -s "$1" ] && exec cat "$1"; exec sleep 300 >&- 2>&-').configuration}FilterTimeout 1`,
  );
  assert.match((await stage.start(streamed("a.x"))).failure, /did not finish within FilterTimeout/);
  assert.equal(`${(await stage.start(streamed("b.x", "next"))).document.read()}`, "next");
  await stage.close();
});

test("the loss of a launcher costs one document", needs("perl"), async () => {
  const stage = stageFor(scripted('[ -s "$1" ] && exec cat "$1"; kill -KILL $PPID').configuration);
  assert.match((await stage.start(streamed("a.x"))).failure, /was ended by the loss of the process that started it/);
  assert.equal(`${(await stage.start(streamed("b.x", "next"))).document.read()}`, "next");
  await stage.close();
});

test("a filter does not outlive an indexer that is killed outright", NEEDS_PS, async () => {
  const { configuration, folder } = scripted(WITH_STUBBORN_CHILD);
  const script = `import { filter, streamed } from ${JSON.stringify(new URL("stage.js", import.meta.url))};
    await filter(${JSON.stringify(configuration)}, streamed("a.x"));`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", script], { stdio: "inherit" });
  await until(() => existsSync(join(folder, "pid")));
  child.kill("SIGKILL");
  await assertChildEnds(folder);
});

test("where Perl cannot run, filters keep their output, their failures and their limits", NEEDS_PS, async (t) => {
  process.env.PERL5OPT = "-MNo::Such::Module";
  t.after(() => delete process.env.PERL5OPT);
  assert.equal((await filter(scripted("echo $PPID").configuration, streamed("a.x"))).text, `${process.pid}\n`);
  assert.match((await filter("FileFilter .x no-such-filter", streamed("a.x"))).failure, /is not installed/);
  assert.equal((await filter(`${scripted("yes").configuration}TruncateDocSize 3`, streamed("a.x"))).text, "y\ny");
  const { configuration, folder } = scripted(WITH_STUBBORN_CHILD);
  assert.match((await filter(`${configuration}FilterTimeout 1`, streamed("a.x"))).failure, /did not finish/);
  await assertChildEnds(folder);
});
