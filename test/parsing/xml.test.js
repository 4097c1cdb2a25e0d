import assert from "node:assert/strict";
import { test } from "node:test";
import { parserFor, phrases } from "./parse.js";

const parseXml = (xml, configuration, options) => parserFor(configuration, options)(xml, "xml");

test("elements end phrases, and CDATA and references are text", () => {
  const xml = '<?xml version="1.0"?><r>a &lt;b&#x3e; <x:é k="v"/>c<![CDATA[ <d> ]]>&eacute;<b>f</b>g</r>';
  assert.equal(phrases(parseXml(xml)), "a b | c d é | f | g");
});

test("words go to every field around them", () => {
  const result = parseXml("<r>out<A>one<u>two<b>three</b></u></a></r>", "MetaNames a b\nPropertyNames a");
  assert.deepEqual(
    ["swishdefault", "a", "b"].map((field) => phrases(result, field)),
    ["out", "one | two | three", "three"],
  );
  assert.deepEqual(result.properties, { a: "one two three" });
});

test("a document's own entities are expanded", () => {
  const subset = `<!-- it's ] --><!ENTITY in "in>ner"><!ENTITY out '&in; <b>too</b>'><!ENTITY in "second">`;
  assert.equal(phrases(parseXml(`<!DOCTYPE r [${subset}]><r>&out;</r>`)), "in ner too");
});

test("an entity never reaches a file", () => {
  const result = parseXml(`<!DOCTYPE r [<!ENTITY x SYSTEM "${import.meta.url}">]><r>a &x; b</r>`);
  assert.equal(phrases(result), "a b");
  assert.match(result.warnings[0], /&x; is not defined/);
});

test("entities expand within a bound", () => {
  const levels = Array.from({ length: 12 }, (_, level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`);
  const subset = `<!ENTITY e0 "lol ">${levels.join("")}<!ENTITY loop "&loop;">`;
  const result = parseXml(`<!DOCTYPE r [${subset}]><r>&loop; &e12; last</r>`);
  assert.ok(result.outcome < 300_000);
  assert.equal(result.occurrences.at(-1).word, "last");
  assert.match(result.warnings.join(), /entities expand to over/);
});

test("malformed XML is indexed whole, and -W 3 tells of it", () => {
  const xml = "<r><a>one</r></b> 1 <2 two";
  assert.deepEqual([phrases(parseXml(xml)), parseXml(xml).warnings], ["one | 1 2 two", []]);
  assert.deepEqual(parseXml(xml, "", { warnLevel: 3 }).warnings, [
    "In 'doc', <a> is not closed.",
    "In 'doc', </b> has no start tag.",
  ]);
});

test("a word goes to at most 32 nested fields", () => {
  const opening = Array.from({ length: 500 }, (_, depth) => `<f${depth}>`).join("");
  const fields = parseXml(`${opening}word`, "UndefinedMetaTags auto").occurrences.map(({ field }) => field);
  assert.deepEqual([fields.length, fields.at(-1)], [32, "f499"]);
});
