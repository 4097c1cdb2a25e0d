import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { HitPrinter } from "../../dist/src/cli/formats/hit-line.js";
import { printf } from "../../dist/src/cli/formats/printf.js";
import { parseResultFormat } from "../../dist/src/cli/formats/result-format.js";
import { strftime } from "../../dist/src/cli/formats/strftime.js";
import { fuzzing } from "../support/fuzz.js";
import { needs, run } from "../support/programs.js";

const SEEDED = { seed: 247, numRuns: 500 };
const HEADER = { location: "site.index", properties: [{ name: "author", aliases: [] }] };
const anyText = fc.string({ unit: "binary" });

function print(format, changes = {}) {
  const hit = { path: "a/b", title: "T", size: 7, rank: 1000, index: "site.index", number: 1, modified: new Date(0) };
  const printer = new HitPrinter(parseResultFormat(format), [HEADER], false);
  return printer.line({ ...hit, properties: {}, ...changes }, 1);
}

test("any text prints as itself once \\, < and % are escaped", () => {
  fc.assert(
    fc.property(anyText, (text) => assert.equal(print(text.replace(/[\\<%]/g, "\\$&")), text)),
    SEEDED,
  );
});

test("any format prints, or is refused as a usage error", () => {
  const names = ["swishtitle", "swishrank", "swishlastmodified", "author", "swishsnippet", "constructor", "__proto__"];
  const character = fc.constantFrom(
    ...`<>"'/[]\\% .-+#_^019dlsfgexEOYpZcU\n😀`,
    "\\x",
    "\\0",
    " fmt=",
    "999",
    "%ld",
    "%.",
  );
  const text = fc.string({ unit: character, maxLength: 8 });
  const tag = fc
    .tuple(fc.constantFrom(...names), fc.constantFrom(...`"'/[😀`), text)
    .map(([name, quote, format]) => `<${name} fmt=${quote}%${format}${quote}>`);
  const author = fc.constantFrom("é😀", "", 0, -0.5, 1e21, -1e300, 5e-324, new Date(-1e14), new Date(8e15));
  const parts = fc.array(fc.oneof(text, tag, fc.constantFrom(...names.map((name) => `<${name}`))), { maxLength: 5 });
  fc.assert(
    fc.property(parts, author, (format, value) => {
      try {
        assert.doesNotMatch(print(format.join(""), { properties: { author: value } }), /undefined|NaN|native code/i);
      } catch (error) {
        if (error.code !== "usage") throw error;
      }
    }),
    fuzzing(5000),
  );
});

test("the parts of a format print independently of each other", () => {
  const part = fc.constantFrom("%p", "%%", "\\n", "\\<", "text", ">", "<swishrank>", "<swishtitle fmt='<%3s>'>");
  fc.assert(
    fc.property(fc.array(part), (parts) =>
      assert.equal(print(parts.join("")), parts.map((each) => print(each)).join("")),
    ),
    SEEDED,
  );
});

test("no value can start a line, add a column or command a terminal", () => {
  const hostile = fc.string({ unit: fc.constantFrom(..."a%s\n\r\t\v\f\0\x1b\x7f\x85\x9b\u2028\u2029") });
  fc.assert(
    fc.property(hostile, (text) => {
      const hit = { path: text, title: text, properties: { author: text }, snippet: [{ text, match: true }] };
      assert.match(print("%p%t<author><author fmt='%s'><swishsnippet>", hit), /^[a%s *]*$/);
    }),
    SEEDED,
  );
});

test("byte escapes give UTF-8 where they can, and Latin-1 otherwise", () => {
  assert.equal(print("\\xc3\\xa9 \\xe9 \\0351"), "é é é");
});

test("a bracket closes a format as Swish-e's manual says, and as its program does", () => {
  assert.equal(print("<swishtitle fmt=[%3s]>|<swishtitle fmt=[%-3s[>|"), "  T|T  |");
});

test("an open tag and a huge width are refused", () => {
  assert.throws(() => print("ab<swishtitle"), /'<' at character 3 is never closed/);
  assert.throws(() => print("<swishtitle fmt='%s>"), /never closed/);
  assert.throws(() => print("<swishtitle fmt='%999999999999s'>"), /limit of 9999/);
  assert.throws(() => print("<swishrank fmt='%.99999d'>"), /limit of 9999/);
});

test("printf counts characters, and prints a value of the wrong type as it is", () => {
  assert.equal(printf("[%4.2s]", "é😀x"), "[  é😀]");
  assert.equal(printf("%d", "word"), "word");
  assert.equal(printf("%4s", 12), "  12");
});

test("printf agrees with the system's", needs("/usr/bin/printf", "coreutils"), () => {
  const conversion = (flags, letters) =>
    fc
      .tuple(
        fc.subarray(flags),
        fc.constantFrom("", "1", "9"),
        fc.constantFrom("", ".1", ".4"),
        fc.constantFrom(...letters),
      )
      .map(([chosen, ...rest]) => `%${chosen.join("")}${rest.join("")}`);
  // An odd number of thirds is never halfway between two printed values.
  const fraction = fc.integer({ min: -9e6, max: 9e6 }).map((whole) => (whole * 3 + 1) / 3000);
  const samples = fc.sample(
    fc.oneof(
      fc.tuple(conversion([..."-+ 0"], "di"), fc.integer()),
      fc.tuple(conversion([..."-#0"], "xX"), fc.nat()),
      fc.tuple(conversion([..."-0"], "uo"), fc.nat()),
      fc.tuple(conversion([..."-+ 0"], "feEgG"), fraction),
    ),
    SEEDED,
  );
  const args = [samples.map(([format]) => `${format}\n`).join(""), ...samples.map(([, value]) => String(value))];
  const expected = run("/usr/bin/printf", args, { env: { LC_ALL: "C" } }).stdout.split("\n");
  for (const [at, [format, value]] of samples.entries()) assert.equal(printf(format, value), expected[at], format);
});

test("strftime agrees with GNU date, around new year too", needs("/usr/bin/date", "coreutils"), () => {
  const format = [..."aAbBcCdDeFgGHIjklmMpPrRsSTuUVwWxXyYzZ"].map((letter) => `%${letter}`).join("|");
  const newYears = fc.tuple(fc.integer({ min: 1971, max: 2060 }), fc.integer({ min: -6e5, max: 6e5 }));
  const times = fc.sample(
    fc.oneof(
      fc.nat(),
      newYears.map(([year, seconds]) => Date.UTC(year, 0) / 1000 + seconds),
    ),
    SEEDED,
  );
  const input = times.map((time) => `@${time}\n`).join("");
  const { stdout } = run("/usr/bin/date", ["-f", "-", `+${format}`], { input, env: { ...process.env, LC_ALL: "C" } });
  assert.equal(times.map((time) => `${strftime(format, new Date(time * 1000))}\n`).join(""), stdout);
});
