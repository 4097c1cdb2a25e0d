import { parseSelectors } from "../selectors.js";
import { type Directive, directive, type ValueReader } from "./directive.js";
import { content, MANY, yesOrNo } from "./values.js";

function selectors(key: "indexSelectors" | "ignoreSelectors"): ValueReader {
  return {
    syntax: "selector, …",
    count: [1, MANY],
    takesRestOfLine: true,
    apply(values, { draft }) {
      for (const value of values) parseSelectors(value);
      content(draft)[key] = [...(content(draft)[key] ?? []), ...values];
    },
  };
}

export function mainContentDirectives(): Directive[] {
  return [
    directive(
      "MainContent",
      "Indexes only a page's [main content](site-search.md#content). Default no.",
      yesOrNo(content, "mainContent"),
    ),
    directive(
      "IndexSelector",
      "Of an HTML page that has such elements, indexes only those. Takes [CSS selectors](site-search.md#selectors).",
      selectors("indexSelectors"),
    ),
    directive("IgnoreSelector", "Elements that are neither indexed nor stored.", selectors("ignoreSelectors")),
    directive(
      "IndexFileNames",
      "A query that names no field also finds the words of a file's name. Default no.",
      yesOrNo(content, "indexFileNames"),
    ),
    directive(
      "StoreSections",
      "With `StoreText`, a hit names its best [section](site-search.md#sections). Default no.",
      yesOrNo(content, "storeSections"),
    ),
  ];
}
