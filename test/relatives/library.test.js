// What the Perl modules SWISH and SWISH::Split offer their callers.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { buildIndex, updateIndex } from "../../dist/src/index.js";
import { scratch } from "../support/scratch.js";
import { found } from "./support.js";

const cwd = scratch();
const DOCUMENTS = ["a", "b", "c"].map((path) => ({ path, body: `<meta name="who" content="Ann ${path}">the word` }));

test("directives as an object", async () => {
  const directives = {
    IndexName: ["ends in \\"],
    MetaNames: "who other",
    PropertyNames: ["who"],
    MinWordLimit: 2,
    StoreText: true,
    IgnoreWords: undefined,
    ReplaceRules: [
      ["prepend", 'my "files"/'],
      ["replace", "\\/b", "/B"],
    ],
  };
  await buildIndex(join(cwd, "object"), DOCUMENTS.slice(0, 2), { directives });
  assert.deepEqual(found(cwd, "object", "who=ann word", "%p <who> <swishsnippet>"), [
    'my "files"/B Ann b the **word**',
    'my "files"/a Ann a the **word**',
  ]);
  for (const wrong of [
    ["StoreText yes"],
    null,
    1,
    { MetaNames: {} },
    { IndexName: "a\nStoreText yes" },
    { "a b": 1 },
    { IndexName: "\\" },
  ]) {
    await assert.rejects(buildIndex(join(cwd, "wrong"), DOCUMENTS, { directives: wrong }), { code: "usage" });
  }
  await assert.rejects(
    buildIndex(join(cwd, "wrong"), DOCUMENTS, { directives: { MetaName: "a" } }),
    /Did you mean MetaNames/,
  );
});

test("remove takes a list of paths", async () => {
  await buildIndex(join(cwd, "list"), DOCUMENTS);
  const update = await updateIndex(join(cwd, "list"));
  await update.remove(["a", "c"]);
  await update.remove([]);
  assert.equal((await update.commit()).removed, 2);
  assert.deepEqual(found(cwd, "list", "word"), ["b"]);
});
