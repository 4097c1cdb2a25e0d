import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { directiveTable } from "../../dist/src/config/directives/table.js";
import { RESULT_CASES } from "./result-cases.js";
import { WORD_CASES } from "./word-cases.js";

/** The files that test a directive through the command, where it is no case of the two tables. */
const TESTED_IN = {
  "./runs.test.js": `IndexFile IndexReport ParserWarnLevel SwishProgParameters PropCompressionLevel DocUrl
    PropertyNamesNoStripChars CompressPositions FileInfoCompression PreSortedIndex SpiderDirectory`,
  "./preset.test.js": "Preset",
  "../site/content.test.js": "MainContent IndexSelector IgnoreSelector IndexFileNames StoreSections",
  "../filtering/command.test.js": "FileFilter FileFilterMatch FilterDir FilterTimeout",
  "../spider/indexing.test.js": "MaxDepth Delay EquivalentServer TmpDir",
  "../relatives/summaries.test.js": "Summarize DescribeFile",
};

test("every directive has a test of what it does", () => {
  const tested = new Set(
    [...WORD_CASES, ...RESULT_CASES].flatMap(({ config }) => config.map((line) => line.split(" ")[0])),
  );
  for (const [file, names] of Object.entries(TESTED_IN)) {
    const text = readFileSync(new URL(file, import.meta.url), "utf8");
    for (const name of names.split(/\s+/)) if (new RegExp(`(\\b|\\\\n)${name}\\b`).test(text)) tested.add(name);
  }
  const names = Object.values(directiveTable()).flatMap((directives) => directives.map(({ name }) => name));
  assert.deepEqual(
    names.filter((name) => !tested.has(name)),
    [],
  );
});
