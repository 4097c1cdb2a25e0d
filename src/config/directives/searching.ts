import { type Directive, directive, type ValueReader } from "./directive.js";
import { lowerCased, parseChoice, refuse, search, yesOrNo } from "./values.js";

export const defaultRule: ValueReader = {
  syntax: "and|or",
  count: [1, 1],
  apply([value], { draft }) {
    const defaults = search(draft);
    const { and, or } = defaults.operators;
    const choice = parseChoice(value, [...new Set([and, or, "and", "or"])]);
    defaults.defaultOperator = choice === or || (choice === "or" && choice !== and) ? "or" : "and";
  },
};

export function searchDirectives(): Directive[] {
  return [
    directive(
      "SwishSearchOperators",
      "Other words for the three operators, such as `und oder nicht`.",
      {
        syntax: "and or not",
        count: [3, 3],
        apply(values, { draft }) {
          const [and, or, not] = new Set(lowerCased(values));
          search(draft).operators = not === undefined ? refuse("give three different words") : { and, or, not };
        },
      },
      "SwishSearhOperators",
    ),
    directive("SwishSearchDefaultRule", "The operator between words that have none. Default `and`.", defaultRule),
    directive(
      "EnableAltSearchSyntax",
      "Reads queries as `+must -never maybe`. Default no.",
      yesOrNo(search, "simpleSyntax"),
    ),
    directive("ResultExtFormatName", "Names an output format, for `-x name`.", {
      syntax: 'name "format"',
      count: [2, 2],
      keepsEscapes: true,
      apply([name, format], { draft }) {
        search(draft).namedFormats = { ...search(draft).namedFormats, [name]: format };
      },
    }),
    directive(
      "IgnoreTotalWordCountWhenRanking",
      "`yes` ranks without regard to a document's length. Otherwise a word counts for more in a short document.",
      yesOrNo(search, "ignoreTotalWordCount"),
    ),
  ];
}
