import test from "node:test";
import { runGuide } from "../support/guides.js";
import { needs, projectRoot } from "../support/programs.js";

test("the guide to a folder of documents and mail works as written", needs("pdftotext", "poppler-utils"), () =>
  runGuide("docs/guides/documents.md", { variables: { CLONE: projectRoot } }),
);
