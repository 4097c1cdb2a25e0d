import { checkQueryLength } from "./query-fault.js";
import type { Clause, Word } from "./syntax-tree.js";

interface SimpleSyntax {
  readonly phraseDelimiter: string;
  /** A name before `:` or `=` that is no field is ordinary text. */
  isField(name: string): boolean;
  /** CompoundWords: `--no-gui`, `-v` and a lone `-Wall` are words, and exclude nothing. */
  readonly keepsDashes?: boolean;
}

/** Reads `perl +faq -cgi "a phrase" title:word`. There are no syntax errors; an unclosed phrase runs to the end. */
export function parseSimple(query: string, syntax: SimpleSyntax): Clause[] {
  checkQueryLength(query);
  const quoted = withPlainQuotes(query, syntax.phraseDelimiter);
  const clauses: Clause[] = [];
  const term = /([+-]?)([^\s"]*)("[^"]*"?)?/y;
  for (let start = 0; start < query.length; start = Math.max(term.lastIndex, start + 1)) {
    term.lastIndex = start;
    const [, lead = "", rest = "", phrase] = term.exec(quoted) ?? [];
    const isOption =
      syntax.keepsDashes && lead === "-" && (/^(?:-.|[A-Za-z\d]$)/.test(rest) || query.trim() === `-${rest}`);
    const [sign, bare] = isOption ? ["", lead + rest] : [lead, rest];
    const presence = sign === "+" ? "required" : sign === "-" ? "excluded" : "plain";
    const name = /^([^:=]+)[:=]/.exec(bare)?.[1]?.toLowerCase();
    const field = name !== undefined && syntax.isField(name) ? name : undefined;
    const bareEnd = start + sign.length + bare.length;
    const bareStart = start + sign.length + (field === undefined ? 0 : bare.search(/[:=]/) + 1);
    if (bareStart < bareEnd) {
      clauses.push({ presence, field, operand: wordAt(query, bareStart, bareEnd) });
      term.lastIndex = bareEnd;
    } else if (phrase !== undefined) {
      const words = [...phrase.matchAll(/[^\s"]+/g)].map((found) =>
        wordAt(query, bareEnd + found.index, bareEnd + found.index + found[0].length),
      );
      clauses.push({ presence, field, operand: { kind: "phrase", words } });
    }
  }
  return clauses;
}

/** The query with `"` for each phrase delimiter, and offsets unchanged. Phones type curly quotes for straight ones. */
function withPlainQuotes(query: string, delimiter: string): string {
  if (delimiter === '"') return query.replace(/[“”„]/g, '"');
  return query
    .split(delimiter)
    .map((part) => part.replaceAll('"', "'"))
    .join('"');
}

/** Only a final `*` or `~` keeps its meaning: people ask questions, and paste code. */
function wordAt(query: string, start: number, end: number): Word {
  const text = query.slice(start, end);
  const literals = new Set(Array.from(text.matchAll(/\?|\*(?!$)|(?<![^*?])\*/g), (found) => found.index));
  return { kind: "word", text, literals, start, end };
}
