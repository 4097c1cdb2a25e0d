// What the packages lack: spelling rules that come before a stemmer, and light stemmers, which only take off inflections.
import type { Stemmer } from "../libraries.js";
import { withoutMarks } from "../marks.js";

/** `Mueller` is `Müller`. The stemmer then takes the dots off. */
export function respellGerman(word: string): string {
  return word.replace(/([ao]|(?<![aeiouq])u)e/g, "$1");
}

export function respellNordic(word: string): string {
  return word.replaceAll("aa", "å").replaceAll("ae", "æ").replaceAll("oe", "ø");
}

/** Case folding has made `ı` into `i`, but the stemmer goes by vowel harmony. The nearest other vowel tells them apart. */
export function respellTurkish(word: string): string {
  return word.replace(
    /(?<![dt][ae]k)i(?=[^aeouöü]*[aou])|(?<![dt][ae]k)(?<=[aou][^aeouöü]*)i(?![^aeouöü]*[eöü])/g,
    "ı",
  );
}

/** A nasal is written in three ways, and long and short vowels are often confused. */
export function respellHindi(word: string): string {
  return word
    .replace(/[ङञणनम]्(?=[क-भ])|ँ/g, "ं")
    .replaceAll("ॉ", "ो")
    .replaceAll("ऑ", "ओ")
    .replace(/[ीू](?=.)/g, (vowel) => (vowel === "ी" ? "ि" : "ु"));
}

/** Five Hebrew letters have another form at the end of a word, which Unicode puts just before the usual one. */
export function withoutFinalForms(word: string): string {
  return word.replace(/[ךםןףץ]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) + 1));
}

/** Takes off the longest ending that leaves `shortest` letters, from each list in turn. Marks do not count. */
function stripping(shortest: number, ...lists: string[]): Stemmer {
  let endings: RegExp[] | undefined;
  return (word) => {
    endings ??= lists.map((list) => new RegExp(`(?<=.{${shortest}})(?:${withoutMarks(list).replaceAll(" ", "|")})$`));
    return endings.reduce((stem, ending) => stem.replace(ending, ""), withoutMarks(word));
  };
}

const ARABIC_ENDINGS = ["ها", "ان", "ات", "ون", "ين", "يه", "ه", "ي"];

/** After the light10 stemmer of Larkey, Ballesteros and Connell: "and", the article, and common endings come off. */
function stemArabic(word: string): string {
  let stem = withoutMarks(word)
    .replace(/^و(?=...)/, "")
    .replace(/^(?:[بكف]?ال|لل)(?=..)/, "");
  for (const ending of ARABIC_ENDINGS) {
    if (stem.endsWith(ending) && stem.length >= ending.length + 2) stem = stem.slice(0, -ending.length);
  }
  return stem;
}

/** By language. */
export const LIGHT_STEMMERS: Readonly<Record<string, Stemmer>> = {
  ar: stemArabic,
  bn: stripping(2, "গুলো গুলোর গুলি গুলির দের রা টি টির টা টার কে তে য়ের ের র ে য়", "া ি ী ো"),
  ca: stripping(3, "ment cions ció ions ió ats ades ada at its ides ida it ant ent ar er ir en em eu os es ns s a e o"),
  cs: stripping(
    3,
    "atech ětem atům ech ích ého ěmi emi ému ama ami ata aty ých ými ách ové ovi ím ým em ám ům at ou mi a e i o u y",
    "ov in",
  ),
  eo: stripping(2, "ojn ajn oj aj on an en as is os us o a e i u"),
  et: stripping(3, "ga ta na ni ks lt le st sse l s", "de te id d t", "a e i u"),
  eu: stripping(
    3,
    "arekin ekin aren en ari ei etan an etako ko etatik tik etara ra arentzat entzat az ez ak ek ik n",
    "a e",
  ),
  fa: stripping(3, "هایی های ها ترین تر ات ان یی ی"),
  gl: stripping(3, "mente cións ción ados adas ado ada idos idas ido ida ando endo ar er ir ns es os as s a e o"),
  lv: stripping(3, "ajiem ajām ajam ajai ajos ajās iem ais ām am ai as ās es em im is os um us s a e i o u"),
  pl: stripping(3, "owie ami ach ego emu ych ich ymi imi owi iem ów om em ej ym im ia ie iu ii ać ić yć a e i o u y"),
  te: stripping(2, "లోని నుండి యొక్క లో కు కి ను ని తో గా పై", "లు ల ము ం ు"),
  yi: stripping(3, withoutFinalForms("ערס סטע ען ער עם עס ים ות סט ט ן ע ס")),
};
