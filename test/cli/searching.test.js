import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { cliPath, needs, run, swishE, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { build, indexedFolder, MARKET, shell } from "./support.js";

const cwd = indexedFolder();
const PATHS = ["-H0", "-x", "%p ", "-s", "swishdocpath"];

function search(...args) {
  return swishStream(["-f", "orchard", ...args], { cwd });
}

function onTerminal(command, env) {
  const options = { cwd, env: { PATH: process.env.PATH, TERM: "xterm", SWISH: cliPath, ...env } };
  return run("script", ["-qec", `"$SWISH" ${command}`, "/dev/null"], options).stdout;
}

test("-w joins its arguments, and -m all lifts the limit", () => {
  assert.equal(
    search("-w", "banana", "not", "cashew", "-m1", "-m", "all", ...PATHS).stdout,
    "fruit/a.html fruit/b.html ",
  );
});

test("text may start with a dash", () => {
  assert.equal(search("-w", "-avocado banana", "--syntax=simple", ...PATHS).stdout, "fruit/a.html nuts/c.html ");
  assert.equal(search("-w", "banana", "-L", "price", "-5", "5", "-H0", "-x", "- %p").stdout, "- fruit/b.html");
  assert.match(search("-w-i").stdout, /^# Search words: -i$/m);
});

test("an indexing flag that Swish-e passes over gets a warning on stderr", () => {
  const { status, stdout, stderr } = search("-w", "cashew", "-e", ...PATHS);
  assert.deepEqual([status, stdout, stderr], [0, "nuts/c.html ", "Warning: '-e' has no effect when searching.\n"]);
});

test("-L takes ISO dates", () => {
  assert.equal(search("-w", "banana", "-L", "born", "2004-01-01", "2004-12-31", ...PATHS).stdout, "fruit/a.html ");
});

test("a configuration gives the index, operators, limit and named formats", () => {
  const lines = [
    "IndexFile orchard",
    "SwishSearchOperators und oder nicht",
    "MaxHits 1",
    "ResultExtFormatName Brief [%p]",
  ];
  writeFileSync(join(cwd, "search.conf"), lines.join("\n"));
  const args = ["-c", "search.conf", "-w", "cashew oder avocado", "-H0", "-x", "brief", "-s", "swishdocpath"];
  assert.equal(swishStream(args, { cwd }).stdout, "[fruit/b.html]");
  assert.equal(swishStream([...args, "-m", "all"], { cwd }).stdout, "[fruit/b.html][nuts/c.html]");
  build(
    swishStream,
    cwd,
    "kept",
    [
      { path: "a", body: "x" },
      { path: "b", body: "x" },
    ],
    ["-c", "search.conf"],
  );
  assert.equal(swishStream(["-f", "kept", "-w", "x", "-H0", "-x", "Brief"], { cwd }).stdout, "[a]");
});

test("snippets and facets", () => {
  assert.equal(search("-w", "avocado", "-H0", "-x", "<swishsnippet>").stdout, "banana **avocado** of june");
  const { stdout } = search("-w", "banana", "--facet", "swishfolder", "--facet=price", "-m1");
  assert.match(stdout, /^# Facet swishfolder: 2 fruit\/?\n# Facet swishfolder: 1 nuts\/?\n# Facet price: 1 3\n/m);
});

test("--json gives hits, suggestions and errors", () => {
  const { total, hits } = JSON.parse(search("-w", "cashew", "--json").stdout);
  assert.equal(total, 1);
  assert.equal(hits[0].properties.born, "1998-07-09T16:00:00.000Z");
  assert.ok(hits[0].snippet.some(({ text, match }) => match && text === "cashew"));
  assert.deepEqual(JSON.parse(search("-w", "cashew", "--json", "-p", "price").stdout).hits[0].properties, {
    price: 250,
  });
  assert.equal(JSON.parse(search("-w", "cashwe", "--json").stdout).suggestion, "cashew");
  assert.deepEqual(JSON.parse(search("-k", "c", "--json").stdout), [{ index: "orchard", words: ["cashew", "cy"] }]);
  for (const [args, code] of [
    [["-w", "(a"], "bad-query"],
    [["-w", "a", "-f", "missing"], "index-missing"],
    [["-w", "a", "--nope"], "usage"],
    [["-w", "a", "-p", "nope"], "unknown-property"],
    [["-w", "a", "-x", "%p"], "usage"],
  ]) {
    const { status, stdout } = search(...args, "--json");
    assert.deepEqual([status, JSON.parse(stdout).error.code], [1, code]);
  }
});

test("a syntax error's place is shown on stderr", () => {
  assert.equal(search("-w", "apple (pie").stderr, "At character 7 of the query:\n  apple (pie\n        ^\n");
});

test("-E moves errors, but not the lack of results", () => {
  const toStderr = search("-w", "nope=a", "-H0", "-E");
  assert.deepEqual([toStderr.status, toStderr.stdout], [1, ""]);
  assert.match(toStderr.stderr, /^err: Unknown metaname: 'nope'\n\.\n/);
  search("-w", "nope=a", "-E", "log");
  assert.match(search("-w", "absent", "-E", "log").stdout, /err: no results/);
  search("-w", "nope=b", "-E", "log");
  assert.equal(readFileSync(join(cwd, "log"), "utf8"), "err: Unknown metaname: 'nope'\n.\n".repeat(2));
});

test("a query may come in Latin-1", needs("/proc/self/cmdline", "linux"), () => {
  build(swishStream, cwd, "accents", [
    { path: "a", body: "café" },
    { path: "b", body: "caf" },
  ]);
  assert.equal(shell(String.raw`swish -f accents -w $'caf\xe9' -H0 -x %p`, { cwd }).stdout, "a");
});

test("each kind of unusable index has its own message", () => {
  const whole = readFileSync(join(cwd, "orchard"));
  writeFileSync(join(cwd, "cut"), whole.subarray(0, whole.length - 1));
  for (const [name, message] of [
    ["cut", /^err: .*"cut" is truncated.*\n\.\n$/],
    ["swish.conf", /^err: .*"swish.conf" is not a swish-stream index\n\.\n$/],
  ]) {
    const { status, stdout, stderr } = swishStream(["-f", "orchard", name, "-w", "banana"], { cwd });
    assert.deepEqual([status, stderr], [1, ""]);
    assert.match(stdout, message);
  }
});

test("an index written by Swish-e gets the advice to rebuild", needs("swish-e"), () => {
  build(swishE, cwd, "old", MARKET);
  assert.match(swishStream(["-f", "old", "-w", "a"], { cwd }).stdout, /^err: .*written by Swish-e\. Rebuild/);
});

test("a file's name or a property cannot forge a line", () => {
  const forged = '\n1000 forged "x" 1\n';
  const folder = scratch({
    [`d/a${forged}`]: `<meta name=p content='a${forged}'>word`,
    conf: "PropertyNamesNoStripChars p",
  });
  swishStream(["-c", "conf", "-i", "d"], { cwd: folder });
  assert.match(swishStream(["-w", "word", "-H0", "-p", "p"], { cwd: folder }).stdout, /^1000 d\/a 1000 forged.*\n$/);
});

test("a query cannot forge a line", () => {
  const forged = '\n1000 forged "x" 1\n';
  for (const args of [
    ["-w", `absent${forged}`, "-H9"],
    ["-w", "a", "-s", forged],
    ["-w", "a", "-f", forged],
  ]) {
    assert.doesNotMatch(search(...args).stdout, /^1000 forged/m);
  }
});

test("colour and suggestions are for terminals", needs("script", "bsdutils"), () => {
  assert.ok(onTerminal("-f orchard -w cashew").includes("\x1b[36mnuts/c.html\x1b[0m"));
  assert.ok(!onTerminal("-f orchard -w cashew", { NO_COLOR: "1" }).includes("\x1b"));
  assert.match(onTerminal("-f orchard -w cashwe"), /Did you mean: cashew/);
  assert.doesNotMatch(search("-w", "cashwe").stdout, /mean/);
});

test("on a terminal, an error in Swish-e's words is followed by its cure", needs("script", "bsdutils"), () => {
  for (const [command, cure] of [
    ["", "To index:"],
    ["search banana", "To search:"],
    ["-f orchard", "To search:"],
    ["-S prog", "give -S prog -i stdin"],
    ["-f orchard banana", "a query follows -w"],
    ["-f orchard -w nope=a", "name it in MetaNames"],
    ["-f orchard -w banana -p nope", "name it in PropertyNames"],
    ["-f orchard -w banana -s nope", "name it in PropertyNames"],
    ["-f orchard -w banana -L nope 1 2", "name it in PropertyNames"],
    ["-f orchard -w banana -L swishlastmodified yesterday today", "dates such as"],
    ["-i . -N 2024-05-31", "touch -d"],
    ["-M orchard orchard", "Merge to a new name"],
  ]) {
    assert.ok(onTerminal(command).includes(cure), command);
    const { stdout, stderr } = swishStream(command.split(" ").filter(Boolean), { cwd });
    assert.ok(!(stdout + stderr).includes(cure), command);
  }
});

const FLOOD = `swish -f orchard -w banana -H0 -x '${'<swishdocpath fmt="%9999s">'.repeat(20)}\\n'`;

test("a closed pipe is no error", () => {
  const { stdout, stderr } = shell(`set -o pipefail; ${FLOOD} | head -c 1 >/dev/null; echo $?`, { cwd });
  assert.deepEqual([stdout, stderr], ["0\n", ""]);
});

test("a slow, non-blocking pipe loses nothing", needs("perl"), () => {
  const nonBlocking = "perl -MFcntl -e 'fcntl STDOUT, F_SETFL, O_NONBLOCK'";
  const { stdout } = shell(`{ ${nonBlocking}; ${FLOOD}; } | { sleep 0.4; wc -c; }`, { cwd });
  assert.equal(Number(stdout), 3 * (20 * 9999 + 1));
});

test("a full disk under stdout is an error", needs("/dev/full"), () => {
  const { status, stderr } = shell("swish -f orchard -w banana >/dev/full", { cwd });
  assert.equal(status, 1);
  assert.match(stderr, /^err: Cannot write the output: ENOSPC[^\n]*\n\.\n$/);
});

test("Debian's swish.cgi shows our results", needs("/usr/lib/swish-e/swish.cgi", "swish-e"), () => {
  writeFileSync(join(cwd, ".swishcgi.conf"), `return { swish_binary => '${cliPath}', swish_index => 'orchard' };`);
  const page = (QUERY_STRING) => {
    const env = { ...process.env, REQUEST_METHOD: "GET", QUERY_STRING };
    return run("perl", ["-I.", "/usr/lib/swish-e/swish.cgi"], { cwd, env }).stdout;
  };
  const found = page("query=the+banana+apple&sort=swishlastmodified&reverse=on");
  assert.match(found, /1 to 2 of 2 results/);
  assert.deepEqual(found.match(/(?<=<a href=")[^"]*(?="[^\n]*rank)/g), ["nuts/c.html", "fruit/a.html"]);
  assert.match(found, /<font style="background:#FFFF99">banana<\/font> cashew/);
  assert.match(page("query=absent"), /no results/);
});
