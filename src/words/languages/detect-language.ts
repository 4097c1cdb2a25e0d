// Guesses a text's language from its script and its commonest words. Only indexing loads this.
import { defaultLanguageOf, type Script, scriptOf } from "./languages.js";

/** For the scripts that several languages share. A tie goes to the language that is listed first. */
const COMMON_WORDS: Readonly<Record<string, string>> = {
  en: "the of and to is in that for with this are be it as on not you by or from if an was can at no do so all has we",
  de: "der die das und ist nicht ein eine mit von den zu für auf wird werden sich dem auch oder im sie des in an",
  fr: "le la les des et est une un dans pour que qui du de sur pas avec sont ce au par en il vous à",
  es: "el la los las de que y en una un para por con del es se como más su al no lo está",
  pt: "os as de que em uma um para com não do da dos das é se por ao mais são no na ou",
  it: "il la di che è per una un con non del della sono le gli si in da nel alla più dei anche",
  nl: "de het een van en is dat niet voor met op te zijn wordt worden in aan ook als bij naar",
  sv: "och att det är en som för på med av inte till den har ett om från kan vid eller",
  da: "og at det er en som for på med af ikke til den har et fra kan blev efter eller hvad meget nogle",
  no: "og at det er en som for på med av ikke til den har et fra kan ble etter eller hva mye noen å",
  fi: "ja on ei että se oli ovat tai myös kun joka mutta jos kuin voi sen ole sekä tämä hän",
  hu: "az és hogy nem egy is van meg vagy csak volt már ez azt mint kell még ha lehet",
  ro: "și şi în de la cu este pe nu un care din pentru să se că sunt mai sau fost al",
  tr: "ve bir bu için ile olarak da de daha çok olan gibi veya en ise sonra kadar değil tarafından her",
  id: "yang dan di untuk dengan ini dari tidak dalam pada adalah itu ke akan atau juga oleh dapat",
  ca: "el la els les de que en una un per amb del és no als més dels aquest són també",
  gl: "os as de que en unha un para con non do da dos das é se por ao máis polo pola tamén",
  pl: "się nie jest na że do to jak oraz przez dla od lub są po ale który może być ze",
  cs: "se je na že pro jako nebo jsou ale od při který být také ve by podle jeho není",
  sr: "je se na da za su od koji ili kao što sa nije biti iz koja је се на да за су од који или као што са није",
  lt: "ir yra kad su iš bet buvo kaip tai arba į apie nuo taip jo savo",
  lv: "un ir ar no par kas ka uz vai arī bet lai tas nav tika",
  et: "ja on ei et kui oli või ka see mis ning kuid oma selle seda",
  eu: "eta da ez du dira bat ere edo zen izan baina dute bere hau",
  ga: "agus an na ar is go le tá sa ag bhí ní sé seo chun",
  eo: "la kaj de en estas al ne por kun ke estis kiu tiu aŭ ĉi",
  vi: "và của là có các được trong cho không một những với này để người",
  ru: "и в не на что с по это как для из от или при он к но был если его также",
  uk: "і в не на що з по це як для із від або при він до та був якщо його також є",
  bg: "и в не на че с по това като за от или при той да се е са ще ако също",
  ar: "في من على أن إلى التي عن هذا مع الذي هذه كان لا أو",
  fa: "در به از که این را با است برای آن یک می شود",
  hi: "के है में की और से का को पर यह हैं लिए",
  ne: "छ र मा को पनि हो छन् भएको लागि गर्न थियो यो",
  he: "של את על הוא לא עם זה גם",
  yi: "און די דער איז פון אין מיט ניט",
};

/** This many common words settle the matter. */
const ENOUGH_WORDS = 25;
/** Fewer different common words than this may be names or code. */
const FEWEST_WORDS = 2;
/** Technical text in any script has many Latin words, so another script needs only this share of the letters. */
const FOREIGN_SHARE = 0.15;

/** Latin letters, or those of other scripts. `1em`, `no-repeat` and `os_name` stay whole, so code has few common words. */
const WORD = /\d?[a-zß-\u036f\u1e00-\u1eff]+(?:[-_.]\w+)*|[\u0370-\u1dff\u1f00-\u1fff\u3041-\ud7a3]+/g;

const CODES = Object.keys(COMMON_WORDS);
let languagesByWord: Map<string, number[]> | undefined;

function tableOfWords(): Map<string, number[]> {
  const table = new Map<string, number[]>();
  for (const [number, code] of CODES.entries()) {
    for (const word of COMMON_WORDS[code].split(" ")) table.set(word, [...(table.get(word) ?? []), number]);
  }
  return table;
}

/** The evidence from a text. */
class Tally {
  /** Common words, by the number of the language: in Latin letters, and in others. */
  readonly #latin = new Array<number>(CODES.length).fill(0);
  readonly #foreign = new Array<number>(CODES.length).fill(0);
  readonly #letters = new Map<Script, number>();
  /** Each common word counts once. Prose has many different ones, while code repeats a few, such as `os`. */
  readonly #seen = new Set<string>();
  #allLetters = 0;
  #hasKana = false;
  commonWords = 0;

  add(text: string): void {
    languagesByWord ??= tableOfWords();
    for (const word of text.toLowerCase().match(WORD) ?? []) {
      const script = scriptOf(word.charCodeAt(0));
      this.#allLetters += word.length;
      if (script !== "latin") this.#letters.set(script, (this.#letters.get(script) ?? 0) + word.length);
      if (script === "han") this.#hasKana ||= /[ぁ-ヺ]/.test(word);
      const languages = languagesByWord.get(word);
      if (languages === undefined) continue;
      this.commonWords++;
      if (this.#seen.has(word)) continue;
      this.#seen.add(word);
      for (const number of languages) (script === "latin" ? this.#latin : this.#foreign)[number]++;
    }
  }

  language(): string {
    const [script, letters] = [...this.#letters].sort((one, other) => other[1] - one[1])[0] ?? ["latin", 0];
    if (letters <= this.#allLetters * FOREIGN_SHARE) return likeliest(this.#latin) ?? "en";
    if (script === "han" && this.#hasKana) return "ja";
    return likeliest(this.#foreign) ?? defaultLanguageOf(script) ?? "en";
  }
}

function likeliest(counts: readonly number[]): string | undefined {
  const most = Math.max(...counts);
  return most < FEWEST_WORDS ? undefined : CODES[counts.indexOf(most)];
}

/** Reads as few of the samples as it needs. Text that gives no sign counts as its script's default language. */
export function detectLanguage(samples: Iterable<string>): string {
  const tally = new Tally();
  for (const sample of samples) {
    tally.add(sample);
    if (tally.commonWords >= ENOUGH_WORDS) break;
  }
  return tally.language();
}
