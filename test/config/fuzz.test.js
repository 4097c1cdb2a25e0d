import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { directiveTable } from "../../dist/src/config/directives/table.js";
import { loadSettings } from "../../dist/src/config/load-settings.js";
import { applyReplacements, matchesAny } from "../../dist/src/config/patterns.js";
import { parserFor } from "../parsing/parse.js";
import { fuzzing } from "../support/fuzz.js";
import { scratch } from "../support/scratch.js";

// The fuzzer names no file outside its own folder.
process.chdir(scratch({ a: "IgnoreWords a b\n" }));

const KEYWORDS = `yes no 0 1 3 -1 11 99999999999999999999 1.5 2K HTML HTML2 XML* TXT <a> <body> <> regex replace remove
  prepend append filename title directory is contains not error ignore auto as-text :ascii7: File: a Soundex Stem
  DoubleMetaphone Stemming_de koi8-r utf-16 swishtitle swishdefault swishdocpath swishdocsize swishdescription swishrank
  SwishDefault body p meta and or __proto__ constructor !a!b! !(a)|b!$1$2!g !a! "" # %p abcdefghijklmnopqrstuvwxyz`.split(
  /\s+/,
);
const CHARACTERS = [..."ab1\\\"'[](){}*+?^$|!#%:,-é東😀ß\u0301\u00a0\0", "[:alpha:]", "\\x41", "(?", "{2,1}"];

const value = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom(...KEYWORDS) },
  { weight: 1, arbitrary: fc.string({ unit: fc.constantFrom(...CHARACTERS), maxLength: 6 }) },
);
const line = fc
  .constantFrom(...Object.values(directiveTable()).flat())
  .chain(({ name, count: [fewest, most] }) =>
    fc
      .array(value, { minLength: fewest, maxLength: Math.min(most + 1, 4) })
      .map((values) => [name, ...values].join(" ")),
  );

/** The settings, or nothing if they are refused as they should be. */
function loaded(input) {
  try {
    return loadSettings(input);
  } catch (error) {
    assert.equal(error.code, "bad-config", error.stack);
    assert.match(error.message, /^Line \d+ of |^MinWordLimit/);
  }
}

test("any bytes load as plain frozen data, or are refused with their line", () => {
  const piece = fc.oneof(
    line.map(Buffer.from),
    fc.constantFrom("\n", "\r", "\\\n", " ").map(Buffer.from),
    fc.uint8Array({ maxLength: 3 }),
  );
  const property = fc.property(fc.array(piece, { maxLength: 5 }), (pieces) => {
    const file = join(process.cwd(), "conf");
    writeFileSync(file, Buffer.concat(pieces));
    const settings = loaded({ files: [file] });
    if (!settings) return;
    assert.ok(Object.isFrozen(settings.schema.fields));
    assert.deepEqual(JSON.parse(JSON.stringify(settings.schema)), settings.schema);
  });
  fc.assert(property, fuzzing(1000));
});

const DOCUMENT =
  '<title>a É</title><meta name=a content="1 b"><body><p class=a>b東京 <a href=a>ß😀</a><img src=b alt=a><!-- 1 --><a>3</a>';

test("any configuration that loads can index a document", () => {
  const property = fc.property(fc.array(line, { minLength: 20, maxLength: 60 }), (lines) => {
    const text = lines.reduce((kept, next) => (loaded({ text: `${kept}\n${next}` }) ? `${kept}\n${next}` : kept), "");
    const { schema, files } = loadSettings({ text });
    applyReplacements(schema.content.replaceRules, "ab/é.b");
    matchesAny([...files.exclude.filename, ...files.include.filename], "ab/é.b");
    const parse = parserFor(text);
    for (const format of ["html", "xml", "text"]) {
      try {
        for (const { word } of parse(DOCUMENT, format).occurrences) assert.match(word, /^[^\ufffd]+$/);
      } catch (error) {
        if (error.code !== "bad-document") throw error;
      }
    }
  });
  fc.assert(property, fuzzing(30));
});
