// What scripts written for Swish-e read in the command's output.
import assert from "node:assert/strict";
import { test } from "node:test";
import { build, calledAs, shell } from "../cli/support.js";
import { needs, swishE, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";
import { SKY, skyFolder } from "./support.js";

const cwd = skyFolder();

test("under the original's names, -V prints its version and nothing else", () => {
  for (const name of ["swish-e", "swish-search"]) {
    assert.deepEqual(calledAs(name, ["-V"]), { status: 0, stdout: "SWISH-E 2.4.7\n", stderr: "" });
  }
});

test("called as swish-e, a run and a merge count words and properties as the original does", needs("swish-e"), () => {
  const [ours, theirs] = [(args, options) => calledAs("swish-e", args, options), swishE].map((program) => {
    const cwd = scratch({ conf: "PropertyNames author\nMetaNames author\nDefaultContents HTML2\n" });
    const indexed = program(["-c", "conf", "-S", "prog", "-i", "stdin"], { cwd, input: progStream(SKY.slice(0, 3)) });
    const merged = program(["-M", "index.swish-e", "merged"], { cwd });
    return (indexed.stdout + merged.stdout).match(/\d+ (unique words indexed|properties sorted|files indexed)\./g);
  });
  assert.equal(theirs.length, 6);
  assert.deepEqual(ours, theirs);
});

test("--output-encoding latin1, or its variable, makes queries and output 8-bit, and leaves paths and JSON", () => {
  const search = (command) =>
    shell(`${command} -f main -w $'caf\\xe9' | grep -av time`, { cwd, encoding: "latin1" }).stdout;
  const expected = /^# Search words: caf\xe9\n.*^1000 a\/\xc3\xa9toile\.html "Caf\xe9 moon"/ms;
  assert.match(search("swish --output-encoding latin1"), expected);
  assert.match(search("SWISH_STREAM_OUTPUT_ENCODING=ISO-8859-1 swish"), expected);
  assert.match(search("SWISH_STREAM_OUTPUT_ENCODING=latin1 swish --output-encoding utf8"), /"Caf\xc3\xa9 moon"/);
  assert.match(search("SWISH_STREAM_OUTPUT_ENCODING=latin1 swish --json"), /"Caf\xc3\xa9 moon"/);
  assert.match(search("swish --output-encoding latin1 --json 2>&1"), /JSON is always UTF-8/);
  assert.match(search("SWISH_STREAM_OUTPUT_ENCODING=koi8 swish"), /^err: SWISH_STREAM_OUTPUT_ENCODING must be latin1/);
});

test("a search goes on without a configuration that it cannot read, and indexing does not", () => {
  const { status, stdout, stderr } = swishStream(["-c", "gone", "-f", "main", "-w", "only", "-H0", "-x", "%p"], {
    cwd,
  });
  assert.deepEqual([status, stdout], [0, "c.html"]);
  assert.match(stderr, /^Warning: Searching without the configuration file 'gone': No such file/);
  assert.equal(swishStream(["-c", "gone", "-i", "."], { cwd }).status, 1);
});

test("the parser HTML stores the body of a page that lacks the element of StoreDescription", needs("swish-e"), () => {
  const pages = ["<h1>Heading</h1> word", "<title>Title</title><body>word in the body</body>", "bare word"];
  for (const type of ["HTML", "HTML2"]) {
    const [ours, theirs] = [swishStream, swishE].map((program) => {
      const cwd = scratch({ conf: `DefaultContents ${type}\nStoreDescription ${type} <h1> 50\n` });
      build(
        program,
        cwd,
        "index",
        pages.map((body, path) => ({ path: `${path}`, body })),
        ["-c", "conf"],
      );
      return program(["-f", "index", "-w", "word", "-s", "swishdocpath", "-H0", "-x", "[%d]"], { cwd }).stdout;
    });
    assert.equal(ours, theirs);
    assert.equal(ours.includes("[word in the body]"), type === "HTML");
  }
});
