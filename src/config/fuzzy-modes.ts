/** The modes that stem with a Snowball algorithm of that name. */
export const SNOWBALL_LANGUAGES: Readonly<Record<string, string>> = {
  Stemming_es: "spanish",
  Stemming_fr: "french",
  Stemming_it: "italian",
  Stemming_pt: "portuguese",
  Stemming_de: "german",
  Stemming_nl: "dutch",
  Stemming_en1: "porter",
  Stemming_en2: "english",
  Stemming_no: "norwegian",
  Stemming_se: "swedish",
  Stemming_dk: "danish",
  Stemming_ru: "russian",
  Stemming_fi: "finnish",
  Stemming_ro: "romanian",
  Stemming_hu: "hungarian",
};

/** Older names of `Stemming_en1`. */
export const PORTER_ALIASES: readonly string[] = ["Stemming_en", "Stem"];

/** What `-T list_fuzzy_modes` prints. */
export const FUZZY_MODES: readonly string[] = [
  "None",
  "Soundex",
  "Metaphone",
  "DoubleMetaphone",
  ...Object.keys(SNOWBALL_LANGUAGES),
  ...PORTER_ALIASES,
];
