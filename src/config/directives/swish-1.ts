import type { NoiseLimits } from "../schema.js";
import { type Directive, type Draft, directive, type Writable } from "./directive.js";
import { defaultRule } from "./searching.js";
import { about, content, freeText, integer, parseInteger, search, single, words, yesOrNo } from "./values.js";

function noise(draft: Draft): Writable<NoiseLimits> {
  const settings = words(draft);
  settings.noise ??= {};
  return settings.noise;
}

/** The directives of SWISH 1.2.1 that Swish-e dropped. Each is off until a configuration sets it. */
export function swish1Directives(): Directive[] {
  const inRow = (name: string, things: string, key: `${"vowels" | "consonants" | "digits" | "same"}InRow`): Directive =>
    directive(name, `Leaves out words with more ${things} in a row.`, integer("count", noise, key, 0, 1024));
  return [
    directive("IgnoreAllV", "Leaves out words of vowels (`aeiou`) alone.", yesOrNo(noise, "allVowels")),
    directive("IgnoreAllC", "Leaves out words of ASCII consonants alone.", yesOrNo(noise, "allConsonants")),
    directive("IgnoreAllN", "Leaves out words of digits alone.", yesOrNo(noise, "allDigits")),
    inRow("IgnoreRowV", "vowels", "vowelsInRow"),
    inRow("IgnoreRowC", "consonants", "consonantsInRow"),
    inRow("IgnoreRowN", "digits", "digitsInRow"),
    inRow("IgnoreSame", "of one character", "sameInRow"),
    directive("AsciiEntities", "Indexes `resum&eacute;` and `resumé` as `resume`.", yesOrNo(words, "asciiEntities")),
    directive("IndexTags", "Also indexes the names and attributes inside HTML tags.", yesOrNo(content, "indexTags")),
    directive(
      "TitleTopLines",
      "Looks for the title only in so many lines at the top.",
      integer("count", content, "titleTopLines", 1),
    ),
    directive("EmphasizeComments", "Indexes comments, and ranks their words as emphasised.", {
      ...yesOrNo(search, "emphasizeComments"),
      apply(values, reading) {
        yesOrNo(search, "emphasizeComments").apply(values, reading);
        content(reading.draft).indexComments ||= search(reading.draft).emphasizeComments === true;
      },
    }),
    directive("EmphasizeMetaTags", "Ranks the words of meta tags as emphasised.", yesOrNo(search, "emphasizeMetaTags")),
    directive("DefaultRule", "The same as `SwishSearchDefaultRule`.", defaultRule),
    directive(
      "MaxHits",
      "How many hits a search returns unless `-m` says otherwise.",
      single("count|all", search, "maxHits", (value) => (/^all$/i.test(value) ? 0 : parseInteger(value)) || undefined),
    ),
    directive("DocUrl", "Where the documentation is, kept in the header.", freeText(about, "documentationUrl")),
  ];
}
