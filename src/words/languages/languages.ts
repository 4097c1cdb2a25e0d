import { type LibraryName, loadStemmer, type Stemmer, stemmerNamed } from "../libraries.js";
import {
  LIGHT_STEMMERS,
  respellGerman,
  respellHindi,
  respellNordic,
  respellTurkish,
  withoutFinalForms,
} from "./light-stemmers.js";

/** The scripts whose words are stemmed or have stop words. Chinese and Japanese count as one. */
export type Script = (typeof SCRIPT_RANGES)[number][1] | "other";

interface Language {
  readonly scripts: readonly Script[];
  readonly library?: LibraryName;
  /** Evens out the spellings of a word before it is stemmed. */
  readonly respell?: (word: string) => string;
}

/** The code of a language that is not in the table. Its words are not stemmed. */
export const UNDETERMINED = "und";

/** Ranges of code points in order: where each ends (exclusive), and its script. */
const SCRIPT_RANGES = [
  [0x370, "latin"],
  [0x400, "greek"],
  [0x530, "cyrillic"],
  [0x590, "armenian"],
  [0x600, "hebrew"],
  [0x700, "arabic"],
  [0x900, "other"],
  [0x980, "devanagari"],
  [0xa00, "bengali"],
  [0xb80, "other"],
  [0xc00, "tamil"],
  [0xc80, "telugu"],
  [0xe00, "other"],
  [0xe80, "thai"],
  [0x1e00, "other"],
  [0x1f00, "latin"],
  [0x2000, "greek"],
  [0x3005, "other"],
  [0xa000, "han"],
  [0xac00, "other"],
  [0xd7b0, "hangul"],
] as const;

function latin(library?: LibraryName, respell?: Language["respell"]): Language {
  return { scripts: ["latin"], library, respell };
}

/** By ISO 639-1 code. The first language of each script is that script's default. */
const LANGUAGES: Readonly<Record<string, Language>> = {
  en: latin("english"),
  ca: latin(),
  cs: latin(),
  da: latin("danish", respellNordic),
  de: latin("german", respellGerman),
  eo: latin(),
  es: latin("spanish"),
  et: latin(),
  eu: latin(),
  fi: latin("finnish"),
  fr: latin("french"),
  ga: latin("irish"),
  gl: latin(),
  hu: latin("hungarian"),
  id: latin("indonesian"),
  it: latin("italian"),
  lt: latin("lithuanian"),
  lv: latin(),
  nl: latin("dutch"),
  no: latin("norwegian", respellNordic),
  pl: latin(),
  pt: latin("portuguese"),
  ro: latin("romanian", (word) => word.replaceAll("ş", "ș").replaceAll("ţ", "ț")),
  sv: latin("swedish"),
  tr: latin("turkish", respellTurkish),
  vi: latin(),
  ru: { scripts: ["cyrillic"], library: "russian", respell: (word) => word.replaceAll("ё", "е") },
  bg: { scripts: ["cyrillic"], library: "bulgarian" },
  uk: { scripts: ["cyrillic"], library: "ukrainian" },
  sr: { scripts: ["cyrillic", "latin"], library: "serbian" },
  el: { scripts: ["greek"], library: "greek" },
  hy: { scripts: ["armenian"], library: "armenian" },
  he: { scripts: ["hebrew"] },
  yi: { scripts: ["hebrew"], respell: withoutFinalForms },
  ar: { scripts: ["arabic"] },
  fa: { scripts: ["arabic"] },
  hi: { scripts: ["devanagari"], library: "indian", respell: respellHindi },
  ne: { scripts: ["devanagari"], library: "nepali" },
  bn: { scripts: ["bengali"] },
  ta: { scripts: ["tamil"], library: "tamil" },
  te: { scripts: ["telugu"] },
  th: { scripts: ["thai"] },
  zh: { scripts: ["han"] },
  ja: { scripts: ["han"] },
  ko: { scripts: ["hangul"] },
  [UNDETERMINED]: { scripts: ["latin", "cyrillic", "arabic", "devanagari"] },
};

/** Languages that are close enough to share the rules of another. */
const RELATIVES: Readonly<Record<string, string>> = { nb: "no", nn: "no", hr: "sr", bs: "sr", ms: "id", iw: "he" };

const CONSONANTS = /^[b-df-hj-np-tv-xz]+$/;

const defaults = new Map<Script, string | undefined>();

/** The code for a language tag such as `pt-BR`. */
export function languageOfTag(tag: string): string {
  const [code] = tag.toLowerCase().split(/[-_]/);
  if (Object.hasOwn(RELATIVES, code)) return RELATIVES[code];
  return Object.hasOwn(LANGUAGES, code) ? code : UNDETERMINED;
}

export function scriptOf(codePoint: number): Script {
  if (codePoint < SCRIPT_RANGES[0][0]) return "latin";
  return SCRIPT_RANGES.find(([end]) => codePoint < end)?.[1] ?? "other";
}

export function defaultLanguageOf(script: Script): string | undefined {
  if (!defaults.has(script)) {
    const first = Object.keys(LANGUAGES).find((code) => LANGUAGES[code].scripts.includes(script));
    defaults.set(script, first);
  }
  return defaults.get(script);
}

/** The language of a word in a document. One in a foreign script, such as English in Russian text, has its script's. */
export function languageOfWord(word: string, documentLanguage: string): string | undefined {
  const script = scriptOf(word.charCodeAt(0));
  return LANGUAGES[documentLanguage]?.scripts.includes(script) ? documentLanguage : defaultLanguageOf(script);
}

export function stemmerOf(code: string): Stemmer {
  const { library, respell } = LANGUAGES[code];
  const stem = (library ? stemmerNamed(library) : LIGHT_STEMMERS[code]) ?? ((word: string): string => word);
  return (word) => {
    // A word without a vowel is an abbreviation, and has no ending: French must not make `http` of `https`.
    if (CONSONANTS.test(word)) return word;
    const found = stem(respell?.(word) ?? word);
    // A stem of one letter would find unrelated words. Folded text has no dotless i.
    return found.length < 2 ? word : code === "tr" ? found.replaceAll("ı", "i") : found;
  };
}

/**
 * What follows the stems of a language. It keeps languages apart: French `notes` must not find English `not`.
 * A script's default language needs none.
 */
export function suffixOf(code: string): string {
  return defaultLanguageOf(LANGUAGES[code].scripts[0]) === code ? "" : `:${code}`;
}

/** An index word without its language's suffix. */
export function withoutSuffix(word: string): string {
  return word.replace(/(?<=.):[a-z]{2,3}$/, "");
}

/** Loads the stemmer of a language, and returns its stop words. */
export async function loadLanguage(code: string): Promise<string[]> {
  const { library } = LANGUAGES[code];
  if (code === UNDETERMINED) return [];
  const stopWords: Promise<{ default: string }> = import(`./stop-words/${code}.json`, { with: { type: "json" } });
  const [list] = await Promise.all([stopWords, library && loadStemmer(library)]);
  return list.default.split(" ");
}
