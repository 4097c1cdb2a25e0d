import { detectLanguage } from "../words/languages/detect-language.js";
import { languageOfTag } from "../words/languages/languages.js";

/** How far into a document its language may be stated. */
const HEAD_BYTES = 4096;
const TAG = "([a-z]{2,3})(?![a-z])";
const IN_MARKUP = new RegExp(
  [
    `<(?:html|body)\\s(?:[^<>]*?[\\s:])?lang\\s*=\\s*["']?${TAG}`,
    `<[\\w:-]+\\s(?:[^<>]*?\\s)?xml:lang\\s*=\\s*["']${TAG}`,
    `<meta\\s[^<>]*?["'=](?:content-|dc\\.)?language["'\\s][^<>]*?content\\s*=\\s*["']?${TAG}`,
  ].join("|"),
  "i",
);
const IN_FRONT_MATTER = new RegExp(`^---\\r?\\n(?:(?!---).*\\r?\\n)*?lang(?:uage)?: *["']?${TAG}`, "i");

const SAMPLE_BYTES = 1024;
/** Where samples are taken, as shares of the length. The middle comes first, since menus stand at the ends. */
const SAMPLE_PLACES = [4, 2, 6, 3, 5, 1, 7, 0].map((eighths) => eighths / 8);
/** Tags, with the halves at either end of a sample, and character references. */
const MARKUP = /^[^<]*>|<[^>]*>?|&\w+;/g;

function* samplesOf(body: Buffer, isMarkup: boolean): Generator<string> {
  const isShort = body.length <= 2 * SAMPLE_BYTES;
  for (const share of isShort ? [0] : SAMPLE_PLACES) {
    const start = Math.floor(body.length * share);
    const sample = body.toString("utf8", start, isShort ? body.length : start + SAMPLE_BYTES);
    yield isMarkup ? sample.replace(MARKUP, " ") : sample;
  }
}

/** The language that a document in UTF-8 states, else that of the directive Language, else the one it looks like. */
export function languageOf(body: Buffer, isMarkup: boolean, setting: string): string {
  const statement = (isMarkup ? IN_MARKUP : IN_FRONT_MATTER).exec(body.toString("latin1", 0, HEAD_BYTES));
  const tag = statement?.slice(1).find((group) => group !== undefined) ?? setting;
  return tag === "auto" ? detectLanguage(samplesOf(body, isMarkup)) : languageOfTag(tag);
}
