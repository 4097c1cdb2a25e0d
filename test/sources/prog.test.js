import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, openSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { cliPath, needs, swishE, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";
import { pathsIn } from "./support.js";

const PROG = ["-S", "prog", "-i"];
const send = (path) => `printf 'Path-Name: ${path}\\nContent-Length: 5\\n\\nhello'`;

function withScripts(scripts, files = {}) {
  const texts = Object.entries(scripts).map(([name, text]) => [name, `#!/bin/sh\n${text}\n`]);
  const cwd = scratch({ ...files, ...Object.fromEntries(texts) });
  for (const name of Object.keys(scripts)) chmodSync(join(cwd, name), 0o755);
  return cwd;
}

async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    assert.ok(tries < 3000, `never came true: ${condition}`);
    await setTimeout(20);
  }
}

function isRunning(idFile) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${readFileSync(idFile, "utf8").trim()}/stat`, "utf8"));
  } catch {
    return false;
  }
}

test("a pipe, a redirected file and a program give the same documents, across many buffers", () => {
  const documents = Array.from({ length: 40 }, (_, index) => ({
    path: `${index}.txt`,
    body: `first${index} ${" ".repeat(index * 9001)} last${index}`,
  }));
  const input = progStream(documents);
  const cwd = withScripts({ "p.sh": "cat stream >/dev/stdout" }, { stream: input });
  const query = documents.map((_, index) => `"first${index} last${index}"`).join(" or ");
  const ways = [
    ["stdin", { input }],
    ["-", { stdio: [openSync(join(cwd, "stream")), "pipe", "pipe"] }],
    ["./p.sh", {}],
  ];
  for (const [name, options] of ways) {
    assert.equal(swishStream([...PROG, name], { cwd, ...options }).status, 0);
    assert.deepEqual(pathsIn(cwd, query), documents.map(({ path }) => path).sort());
  }
});

test("programs run in turn, are found in PATH, and keep their stderr", () => {
  const cwd = withScripts({ "bin/one": `echo note >&2; ${send("1")}`, two: send("2"), silent: "" });
  const env = { ...process.env, PATH: `${cwd}/bin:${process.env.PATH}` };
  const { stdout, stderr } = swishStream([...PROG, "one", "silent", "two"], { cwd, env });
  assert.match(stderr, /^note$/m);
  assert.match(stdout + stderr, /No documents came from silent/);
  assert.deepEqual(pathsIn(cwd), ["1", "2"]);
});

test("a program runs though there is no temporary folder", () => {
  const cwd = withScripts({ "p.sh": send("a") });
  swishStream([...PROG, "./p.sh"], { cwd, env: { ...process.env, TMPDIR: join(cwd, "none") } });
  assert.deepEqual(pathsIn(cwd), ["a"]);
});

test("SwishProgParameters gives the arguments that it gives in Swish-e", needs("swish-e"), () => {
  const parameters = String.raw`"a b" c\ d '"e f"' "'g $TWO'" '"h $TWO"' $TWO x${"$"}{UNSET}y ~/z *.x s*/[a-b].? *.none "'*.x'" "''" http://h/?q=1`;
  const files = { conf: `SwishProgParameters ${parameters}\n`, "b.x": "", "a.x": "", ".c.x": "", "sub/a.y": "" };
  const cwd = withScripts({ "p.sh": `printf '[%s]' "$@" >&2; ${send("a")}` }, files);
  const options = { cwd, env: { ...process.env, TWO: "1 2" } };
  const [ours, theirs] = [swishStream, swishE].map((run) => run(["-c", "conf", ...PROG, "./p.sh"], options).stderr);
  assert.match(theirs, /^\[a\]\[b\]\[c d\].*\[a\.x\]\[b\.x\]\[sub\/a\.y\]/);
  assert.equal(ours, theirs);
});

test("parameters that need a shell are refused, and nothing runs", () => {
  for (const parameters of ["a | sort", "2>log", "$(touch ran)", "`touch ran`", "a; touch ran"]) {
    const cwd = withScripts({ "p.sh": "touch ran" }, { conf: `SwishProgParameters ${parameters}\n` });
    assert.match(swishStream(["-c", "conf", ...PROG, "./p.sh"], { cwd }).stdout, /^err: .*needs a shell/m);
    assert.ok(!existsSync(join(cwd, "ran")));
  }
});

test("a bad stream or producer leaves the old index, and no other file", () => {
  const scripts = {
    good: send("old"),
    fails: `${send("a")}; exit 3`,
    dies: String.raw`printf 'Path-Name: a\nContent-Length: 5\n\nhe'; kill -9 $$`,
    short: String.raw`printf 'Path-Name: a\nContent-Length: 5\n\nhe'`,
    long: `${send("a")}; echo more`,
    silent: "",
  };
  const cwd = withScripts(scripts, { plain: "", orphan: "#!/no/such/interpreter\n" });
  chmodSync(join(cwd, "orphan"), 0o755);
  const options = { cwd, env: { ...process.env, TMPDIR: cwd } };
  swishStream([...PROG, "./good"], options);
  const state = () => [readdirSync(cwd), readFileSync(join(cwd, "index.swish-e"))];
  const before = state();
  const messages = {
    fails: /at byte 37, after 'a'.*status 3/,
    dies: /at byte 34, inside 'a'.*SIGKILL/,
    short: /byte 34: the body of 'a' is short/,
    long: /byte 37: the body of 'a' does not end/,
    silent: /stream is empty/,
    plain: /not executable.*chmod/,
    orphan: /#! line/,
    missing: /Failed to find program/,
  };
  for (const [name, message] of Object.entries(messages)) {
    const { status, stdout, stderr } = swishStream([...PROG, `./${name}`], options);
    assert.match(/^err: .*/m.exec(stdout)?.[0] ?? stdout, message);
    assert.deepEqual([status, stderr, ...state()], [1, "", ...before]);
  }
});

test("an error ends the producer and its children", needs("/proc/self/stat", "linux"), async () => {
  const cwd = withScripts({ "p.sh": "sleep 100 & echo $! >child; echo $$ >self; echo rubbish; wait" });
  assert.equal(swishStream([...PROG, "./p.sh"], { cwd }).status, 1);
  await until(() => !isRunning(join(cwd, "child")) && !isRunning(join(cwd, "self")));
});

test("an interruption ends a producer that ignores it", needs("/proc/self/stat", "linux"), async () => {
  const cwd = withScripts({ "p.sh": `trap '' TERM INT; ${send("a")}; echo $$ >id; mv id self; exec sleep 100` });
  const indexer = spawn(process.execPath, [cliPath, ...PROG, "./p.sh"], { cwd, stdio: "ignore" });
  await until(() => existsSync(join(cwd, "self")));
  indexer.kill("SIGINT");
  await once(indexer, "exit");
  await until(() => !isRunning(join(cwd, "self")));
  assert.deepEqual(readdirSync(cwd), ["p.sh", "self"]);
});

test("an interruption ends a run whose stdin is open and silent", { timeout: 60_000 }, async () => {
  const cwd = scratch();
  const indexer = spawn(process.execPath, [cliPath, ...PROG, "stdin"], { cwd, stdio: ["pipe", "ignore", "ignore"] });
  // More than a pipe holds, so the write ends only once the indexer is reading.
  const input = progStream([{ path: "a", body: " ".repeat(2_000_000) }]);
  await new Promise((resolve) => indexer.stdin.write(input, resolve));
  indexer.kill("SIGINT");
  const [status] = await once(indexer, "exit");
  assert.notEqual(status, 0);
  assert.deepEqual(readdirSync(cwd), []);
});

test("a filter may start while stdin is still being read", () => {
  const cwd = scratch({ conf: 'FileFilter .x cat "%p"\n' });
  const input = progStream([
    { path: "a.x", body: "hello" },
    { path: "b.txt", body: `hello${" ".repeat(8_000_000)}` },
  ]);
  assert.equal(swishStream(["-c", "conf", "-v0", ...PROG, "stdin"], { cwd, input }).stdout, "");
  assert.deepEqual(pathsIn(cwd), ["a.x", "b.txt"]);
});
