import { parseSelectors } from "../selectors.js";
import { type Directive, directive, type ValueReader } from "./directive.js";
import { parsePatterns } from "./sources.js";
import { content, MANY, refuse, search, yesOrNo } from "./values.js";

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
    directive(
      "RankByName",
      "A page that has the query as [a title, heading, term or id](site-search.md#names) ranks first. Default no.",
      yesOrNo(content, "indexNames"),
    ),
    directive(
      "PathWeight",
      "Multiplies the scores of the documents whose [paths match](site-search.md#weights-by-path).",
      {
        syntax: "weight [not] pattern…",
        count: [2, MANY],
        apply([value, ...values], { draft }) {
          const weight = Number(value);
          if (!(weight >= 0.001 && weight <= 1000))
            refuse(`"${value}" is not a weight from 0.001 to 1000, such as 2 or 0.5`);
          const rule = { weight, patterns: parsePatterns("contains", values) };
          search(draft).pathWeights = [...(search(draft).pathWeights ?? []), rule];
        },
      },
    ),
  ];
}
