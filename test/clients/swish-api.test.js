import assert from "node:assert/strict";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { build } from "../cli/support.js";
import { cliPath, needs, projectRoot, swishE, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { PERL_FOLDER, perl, SKY, skyFolder } from "./support.js";

const INDEXES = ["main", "plain", "sounds"];
const EVERY_METHOD = join(projectRoot, "test/clients/every-method.pl");
const KNOWN_ANSWERS = {
  "first('sun')->ResultIndexValue('Name')": "Sky",
  "sort $swish->HeaderValue('main', 'stopwords')": "a|and|the",
  "$swish->Query('the sun a')->RemovedStopwords('main')": "the|a",
};
const folder = skyFolder(INDEXES);

function answersOf({ stdout }) {
  return new Map(stdout.match(/.*\t.*/g).map((line) => line.split("\t")));
}

/** What a script prints, which must succeed with no warning. It starts with `$swish` open on `main`. */
function printed(script, { cwd = folder, flags = [], ...variables } = {}) {
  const start = 'use strict; use warnings; use SWISH::API; $| = 1; my $swish = SWISH::API->new("main");';
  const { status, stdout, stderr } = perl([...flags, "-e", `${start} ${script}`], cwd, variables);
  assert.deepEqual({ status, stderr }, { status: 0, stderr: "" });
  return stdout;
}

const ourRun = perl([EVERY_METHOD], folder);

test("every method gives the original's answer, wherever the original does not crash", needs("swish-e"), () => {
  const ours = answersOf(ourRun);
  const theirFolder = skyFolder(INDEXES, swishE);
  const theirs = new Map();
  // PropertyList always crashes. In some runs, by the layout of memory, these crash too or return addresses.
  const unsteady = /HeaderValue|ResultIndexValue|ParsedWords|RemovedStopwords/;
  for (let attempt = 0; attempt < 8 && theirs.size < ours.size - 2; attempt++) {
    const variables = { PERL5LIB: "", PADDING: "x".repeat(37 * attempt) };
    const answers = answersOf(perl([EVERY_METHOD, "fork"], theirFolder, variables));
    const isSound = Object.entries(KNOWN_ANSWERS).every(([code, answer]) => answers.get(code) === answer);
    for (const [code, answer] of answers) if (isSound || !unsteady.test(code)) theirs.set(code, answer);
  }
  assert.ok(theirs.size >= ours.size - 10, `The original answered only ${theirs.size} cases of ${ours.size}`);
  assert.deepEqual(new Map([...ours].filter(([code]) => theirs.has(code))), theirs);
});

test("the names in snake_case do the same, and nothing warns", () => {
  assert.equal(ourRun.stderr, "");
  assert.deepEqual(perl([EVERY_METHOD, "snake"], folder), ourRun);
});

test("the methods in which the original may crash", () => {
  const answers = answersOf(ourRun);
  const properties = answers.get("described $swish->PropertyList('main')");
  assert.match(properties, /^SWISH::API::PropertyName\|swishreccount\|2\|8\|.*\|author\|14\|4\|.*\|born\|16\|16\|/);
  assert.equal(answers.get("described first('sun')->PropertyList"), properties);
  for (const [code, answer] of Object.entries(KNOWN_ANSWERS)) assert.equal(answers.get(code), answer);
  assert.equal(printed(`print join "|", $swish->query("Running mo*")->parsed_words("main")`), "run|mo*");
  assert.match(printed('eval { $swish->header_value("main", "none") }; print $@'), /have header 'none' at -e line 1/);
});

test("AbortLastError prints the error and exits", () => {
  const aborted = perl(["-MSWISH::API", "-e", 'SWISH::API->new("main main")->new("gone")->abort_last_error'], folder);
  const stderr = "err: Index file error: Could not open the index file 'gone': No such file or directory\n.\n";
  assert.deepEqual(aborted, { status: 1, stdout: "", stderr });
});

test("strings are Latin-1 bytes, or UTF-8 by the variable, and a query may be in either or in characters", () => {
  const cwd = scratch();
  build(swishStream, cwd, "main", [{ path: "ж.html", body: "<title>Café œuf “Москва” 𠮷</title>" }]);
  const script = `for ("caf\\xe9", "caf\\xc3\\xa9", "\\x9cuf", "\\x{41c}\\x{43e}\\x{441}*", "\\x{20bb7}") { print $swish->query($_)->hits }
    my $hit = $swish->query("caf*")->next_result; print map { " " . $hit->property($_) } qw(swishdocpath swishtitle)`;
  assert.equal(printed(script, { cwd }), "11111 \xd0\xb6.html Caf\xe9 \x9cuf \x93??????\x94 ?");
  const utf8 = Buffer.from(printed(script, { cwd, SWISH_STREAM_OUTPUT_ENCODING: "utf8" }), "latin1");
  assert.equal(String(utf8), "11111 ж.html Café œuf “Москва” 𠮷");
});

test("a handle and its results work on both sides of a fork, and the script's wait() meets only its own children", () => {
  const script = `my $results = $swish->query("filler"); $results->next_result;
    sub work { my $n = 0; $n++ while $results->next_result; $swish->query($_[0])->hits == $_[1] or die for 1 .. 200; $n }
    chdir "/";
    for (1 .. 2) { fork or exit(work("only", 1) == 149 ? 0 : 1) }
    print work("sun", 2); print " $?" while wait != -1; print " ", $swish->query("moon")->hits`;
  assert.equal(printed(script), "149 0 0 2");
});

test("a new search sees a replaced index, and the pages of an old one do not", () => {
  const cwd = skyFolder();
  build(swishStream, cwd, "next", [{ ...SKY[1], body: '<meta name="price" content="7">filler' }], ["-c", "plain.conf"]);
  const script = `my $old = $swish->query("filler"); rename "next", "main"; my $new = $swish->query("filler");
    my $count = 0; $count++ while $old->next_result;
    print join " ", $count, $new->hits, $new->next_result->result_property_str("price")`;
  assert.equal(printed(script, { cwd }), "150 1 (null)");
});

test("a call that an alarm cuts short, or that meets a dead process, does not spoil the next", () => {
  const command = join(
    scratch({ once: `#!/bin/sh\necho $$ > pid\nexec "${process.execPath}" "${cliPath}" "$@"\n` }),
    "once",
  );
  const script = `chmod 0755, $ENV{SWISH_STREAM_COMMAND}; print $swish->critical_error, $swish->query("sun")->hits;
    sub pid { open my $file, "<", "pid" or die; 0 + <$file> }
    kill KILL => pid; print $swish->query("only " x 1000)->hits;
    my $stopped = pid; kill STOP => $stopped;
    eval { local $SIG{ALRM} = sub { die }; Time::HiRes::alarm(0.1); $swish->query("only") }; kill CONT => $stopped;
    print " ", $swish->query("filler")->hits`;
  assert.equal(printed(script, { flags: ["-MTime::HiRes"], SWISH_STREAM_COMMAND: command }), "121 150");
});

test("it works in taint mode and with the standard handles closed, and leaves the exit status alone", () => {
  const script = `open my $out, ">&", STDOUT; close STDIN; close STDOUT;
    print $out SWISH::API->new("main")->query("sun")->hits; exit 3`;
  const { status, stdout } = perl(["-T", `-I${PERL_FOLDER}`, "-MSWISH::API", "-e", script], folder);
  assert.deepEqual({ status, stdout }, { status: 3, stdout: "2" });
});

test("copied out of the package, it finds the command in PATH, or says what to set", () => {
  const copy = scratch();
  cpSync(PERL_FOLDER, copy, { recursive: true });
  const script = 'print $swish->error ? $swish->last_error_msg : $swish->query("sun")->hits';
  const missing = printed(script, { PERL5LIB: copy, SWISH_STREAM_COMMAND: "/no/such" });
  assert.equal(missing, "Could not start swish-stream: '/no/such' is not a program");
  symlinkSync(cliPath, join(copy, "swish-stream"));
  assert.equal(printed(script, { PERL5LIB: copy, PATH: `${copy}:${process.env.PATH}` }), "2");
});
