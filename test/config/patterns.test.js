import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { loadSettings } from "../../dist/src/config/load-settings.js";
import { applyReplacements, matchesAny } from "../../dist/src/config/patterns.js";
import { posixPattern } from "../../dist/src/config/posix-regex.js";
import { needs, run } from "../support/programs.js";

for (const [expression, matching, other] of [
  ["^[[:alpha:]]+[[:digit:]]{2}$", "café42", "café4"],
  ["[]a]", "]", "b"],
  ["[^]a]", "b", "]"],
  ["[\\.]", ".", "\\"],
  ["a[\\]", "a\\", "a]"],
  ["^[\\w-.]+$", "a-1.b", "a/b"],
  ["(?i)^readme(?!\\.md)", "README.txt", "README.md"],
  ["\\A\\Qa.b\\E\\x21\\z", "a.b!", "axb!"],
  ["[[:space:][:punct:]-]", "-", "a"],
  ["[[.-.]x]", "-", "a"],
  ["\\<old\\>", "an old one", "bold"],
  ["^\\d+$", "2024", "d"],
  ["\\,S$", "mail,S", "mailS"],
  ["^a{,2}b$", "b", "aaab"],
  ["a{b", "a{b", "ab"],
  ["a)", "a)", "a"],
  ["^(a|b)\\1$", "bb", "ab"],
  ["^.$", "𠮷", "ab"],
]) {
  test(`${expression} matches ${matching} and not ${other}`, () => {
    assert.equal(matchesAny([posixPattern(expression)], matching), true);
    assert.equal(matchesAny([posixPattern(expression)], other), false);
  });
}

for (const [expression, reason] of [
  ["*.html", /nothing to repeat/],
  ["(a", /never closed/],
  ["[a", /never closed/],
  ["[]", /never closed/],
  ["a\\", /ends in a backslash/],
  ["[[:letter:]]", /no class/],
  ["[z-a]", /out of order/],
]) {
  test(`${expression} is refused`, () =>
    assert.throws(() => posixPattern(expression), { code: "bad-config", message: reason }));
}

test("replacements say whether any step applied", () => {
  const steps = loadSettings({ text: "ReplaceRules remove ^x replace y z" }).schema.content.replaceRules;
  assert.deepEqual(applyReplacements(steps, "ay"), { text: "az", matched: true });
  assert.deepEqual(applyReplacements(steps, "a"), { text: "a", matched: false });
});

test("a pattern that matches nothing at all does not loop", () => {
  const steps = loadSettings({ text: "ReplaceRules regex /t*/Y/g" }).schema.content.replaceRules;
  assert.equal(applyReplacements(steps, "a.txt").text, "Ya.txt");
});

test("a line matches if and only if sed -E says so", needs("sed"), () => {
  const atom = fc.constantFrom("a", "b", "ab", ".", "[ab]", "[^a]", "\\.", "[[:alpha:]]", "(a|ab)", "(b|bc|c)");
  const piece = fc.tuple(atom, fc.constantFrom("", "", "*", "+", "?", "{2}", "{1,2}*")).map((parts) => parts.join(""));
  const branch = fc.array(piece, { minLength: 1, maxLength: 3 }).map((pieces) => `^${pieces.join("")}$`);
  const expression = fc.array(branch, { minLength: 1, maxLength: 2 }).map((branches) => branches.join("|"));
  const text = fc.string({ unit: fc.constantFrom(..."abc."), maxLength: 4 });
  const cases = fc.sample(fc.tuple(expression, text), { seed: 7, numRuns: 1000 });
  const script = cases.map(([written], index) => `${index + 1}s/${written}/yes/`).join("\n");
  const input = cases.map(([, line]) => `${line}\n`).join("");
  const answers = run("sed", ["-E", script], { input }).stdout.split("\n");
  for (const [index, [written, line]] of cases.entries()) {
    assert.equal(matchesAny([posixPattern(written)], line), answers[index] === "yes", `${written} on ${line}`);
  }
});
