// What is listed here must keep working for good. Add a name only on purpose, and never take one away.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as library from "swish-stream";

const VALUES = `
  QueryError SwishError buildIndex checkIndex compactIndex createSearchHandler exportIndex indexInMemory
 indexInfo mergeIndexes openIndex
  readProgStream updateIndex writeProgStream`;

const TYPES = `
  BuildOptions Completion Context DataRecord Document ErrorCode ExportOptions ExportSummary
 Explanation FacetValue Fields Hit Index IndexHeader IndexInfo IndexUpdate
  IndexedDocument IndexingOptions IndexingProgress IndexingReport IndexingSummary MergeOptions MergeSummary ParsedQuery Range
  ReadProgStreamOptions RebuildOptions Replacement ReportEntry ScorePart SearchHandler SearchHandlerOptions SearchOptions SearchResult
  Section SnippetOptions SnippetPart SortKey Token WordOptions`;

const namesIn = (text) => text.match(/\w+/g).sort();
const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

test("the package exports these values", () => {
  assert.deepEqual(Object.keys(library).sort(), namesIn(VALUES));
});

test("the package exports these types", () => {
  const declarations = read("dist/src/index.d.ts");
  assert.doesNotMatch(declarations, /export (?!(type )?\{)/);
  const exported = namesIn(declarations.match(/(?<=\{)[^}]*/g).join(" "));
  assert.deepEqual(
    exported.filter((name) => name !== "type" && !(name in library)),
    namesIn(TYPES),
  );
});

test("the library's page names every value and every error code", () => {
  const codes = read("dist/src/model/errors.d.ts").match(/(?<=(ErrorCode =|\|) ")[a-z-]+/g);
  assert.ok(codes.includes("usage") && codes.includes("aborted"));
  const page = read("docs/library.md");
  assert.deepEqual(
    [...namesIn(VALUES), ...codes].filter((name) => !page.includes(`\`${name}\``)),
    [],
  );
});
