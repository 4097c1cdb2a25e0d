import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { needs, swishE, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const cwd = scratch({
  "d/a.html": '<title>A title</title><meta name="author" content="Ann B"><p>Hello, <b>wor</b>ld.</p>',
  conf: "MetaNames author\nPropertyNames author\nFileRules filename contains zz\nReplaceRules regex !^d/!e/!\n",
});

/** Blank lines, indentation and positions aside. */
function printed(program, args) {
  const lines = program(args, { cwd })
    .stdout.replace(/Pos:\d+/g, "")
    .split("\n");
  return lines.map((line) => line.trim()).filter((line) => line !== "");
}

describe("traces equal Swish-e's", needs("swish-e"), () => {
  for (const trace of ["indexed_words", "parsed_words", "parsed_tags", "properties", "regex"]) {
    test(trace, () => {
      const args = ["-c", "conf", "-i", "d", "-v0", "-T", trace];
      const expected = printed(swishE, args);
      assert.ok(expected.length > 2);
      assert.deepEqual(printed(swishStream, args), expected);
    });
  }

  test("list_fuzzy_modes", () => {
    assert.deepEqual(printed(swishStream, ["-T", "list_fuzzy_modes"]), printed(swishE, ["-T", "list_fuzzy_modes"]));
  });
});

test("parsed_text shows each stretch of text whole", () => {
  const args = ["-c", "conf", "-i", "d", "-v0", "-T", "parsed_text"];
  assert.deepEqual(printed(swishStream, args), ["A title", "Ann B", "Hello, world."]);
});
