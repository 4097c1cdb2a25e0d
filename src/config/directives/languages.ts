// The directives for words as people write and ask them. The preset `site` turns them on.
import { LANGUAGE } from "../../model/names.js";
import type { SynonymRule } from "../schema.js";
import { type Directive, directive, type ValueReader, type Writable } from "./directive.js";
import { propertyNamed } from "./names.js";
import { refuse, search, words, yesOrNo } from "./values.js";

const language: ValueReader = {
  syntax: "auto|code|none",
  count: [1, 1],
  apply([value], { draft }) {
    const code = /^(auto|none|[a-z]{2,3})(?:[-_][\w-]+)?$/.exec(value.toLowerCase())?.[1];
    if (code === undefined || code === "yes" || code === "off")
      refuse(`"${value}" is not auto, none or a language's code, such as de or pt-BR`);
    if (code === "none") delete words(draft).language;
    else {
      words(draft).language = code;
      propertyNamed(draft, LANGUAGE, "string", false);
    }
  },
};

/** Reads `a, b, c` or `a, b => c, d`. */
function synonymRule(line: string, number: number, path: string): SynonymRule {
  const sides = line.split("=>").map((side) =>
    side
      .split(/[,،、，]/)
      .map((text) => text.trim())
      .filter((text) => text !== ""),
  );
  const [from, to] = sides;
  if (sides.length > 2 || (to ? from.length === 0 || to.length === 0 : from.length < 2)) {
    refuse(`line ${number} of "${path}" is neither "word, word" nor "word => word"`);
  }
  return to ? { from, to } : { from };
}

const synonymsFile: ValueReader = {
  syntax: "path",
  count: [1, 1],
  apply([path], { draft, readLines }) {
    const rules = readLines(path, "synonyms file").map(({ text, number }) => synonymRule(text, number, path));
    search(draft).synonyms = [...(search(draft).synonyms ?? []), ...(rules as Writable<SynonymRule>[])];
  },
};

export function languageDirectives(): Directive[] {
  return [
    directive(
      "Language",
      "Stems each document in its own language. A code is for documents that state none, and `auto` goes by their " +
        "text. Default `none`. See [Languages](words.md#languages).",
      language,
    ),
    directive(
      "FoldAccents",
      "Finds words with or without their accents and marks, in every script, and ranks the spelling as typed first. Default no.",
      yesOrNo(words, "foldAccents"),
    ),
    directive(
      "CompoundWords",
      "Finds `readTideTable`, `MAX_POOL_SIZE` and `2.4.1` whole and by their parts, and takes `C++` and emoji as words. Default no.",
      yesOrNo(words, "compoundWords"),
    ),
    directive(
      "JoinLines",
      "Joins what a line end or a zero-width space has cut: a hyphenated word, or Chinese, Japanese and Korean text. Default no.",
      yesOrNo(words, "joinLines"),
    ),
    directive(
      "RankQuestions",
      "Ranks for questions in plain words: stop words weigh nothing, and unspaced text is many words. Default no.",
      yesOrNo(search, "rankQuestions"),
    ),
    directive(
      "TolerateTypos",
      "Searches the nearest known words in place of one that no document has. Default no.",
      yesOrNo(search, "tolerateTypos"),
    ),
    directive("SynonymsFile", "Words that find each other. See [Synonyms](words.md#synonyms).", synonymsFile),
  ];
}
