// A directive that is accepted and then ignored misleads. What each one does is tested beside its feature.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import { directiveTable } from "../../dist/src/config/directives/table.js";
import { loadSettings } from "../../dist/src/config/load-settings.js";
import { scratch } from "../support/scratch.js";

const DIRECTIVES = Object.values(directiveTable()).flat();
const folder = scratch({ configuration: "IndexName included\n", synonyms: "sofa, couch\n" });
const FILES = ["configuration", "synonyms"].map((name) => join(folder, name));

/** Aliases and lengths need a name to refer to, and FilterDir a filter after it. */
const settingsWith = (line) =>
  loadSettings({ text: `MetaNames known\nPropertyNames known\n${line}\nFileFilter .last program` });

/** Lines of up to three values, made of the words in the directive's own syntax and a few of every kind. */
function* linesFor({ name, syntax }) {
  const usual = [
    "known",
    "other",
    "7",
    "yes",
    "no",
    "HTML",
    "/a(b)/",
    "remove",
    "utf-16le",
    "http://a.example/",
    ...FILES,
  ];
  const words = [...new Set([...syntax.split(/[^\w-]+/).filter(Boolean), ...usual, "Soundex", "filename", "fr"])];
  for (const first of words) yield `${name} ${first}`;
  for (const first of words)
    for (const second of ["other", "known", "7", "text", "/a(b)/"]) yield `${name} ${first} ${second}`;
  for (const first of words)
    for (const second of ["remove", "contains", "other"]) yield `${name} ${first} ${second} /x/`;
}

function outcomeOf(directive) {
  const plain = settingsWith("");
  let outcome = "refused";
  for (const line of linesFor(directive)) {
    try {
      if (!isDeepStrictEqual(settingsWith(line), plain)) return "acts";
      outcome = "ignored";
    } catch (error) {
      assert.equal(error.code, "bad-config", `${line}: ${error.stack}`);
      assert.match(error.message, /^Line \d|^MinWordLimit/, line);
    }
  }
  return outcome;
}

test("every directive changes the settings, unless its reference says that it has no effect", () => {
  const outcomes = Object.fromEntries(DIRECTIVES.map((directive) => [directive.name, outcomeOf(directive)]));
  const documented = DIRECTIVES.map(({ name, summary }) => [
    name,
    summary.startsWith("No effect") ? "ignored" : "acts",
  ]);
  assert.deepEqual(outcomes, Object.fromEntries(documented));
});
