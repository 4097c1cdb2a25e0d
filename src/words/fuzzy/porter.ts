// Porter's algorithm of 1980, as the Snowball project defines it. It is the usual choice, so it sits on the hot path:
// the libraries that give these same stems are many times slower, and take longer to load than a search may.

type Rule = readonly [suffix: string, replacement: string];

/** Rules by their last letter, the longest suffix first. */
type Step = ReadonlyMap<string, readonly Rule[]>;

function step(table: string): Step {
  const byLastLetter = new Map<string, Rule[]>();
  for (const rule of table.split(" ")) {
    const [suffix, replacement = ""] = rule.split(">");
    const last = suffix[suffix.length - 1];
    byLastLetter.set(last, [...(byLastLetter.get(last) ?? []), [suffix, replacement]]);
  }
  return byLastLetter;
}

let steps: readonly [Step, Step, Step] | undefined;

function buildSteps(): readonly [Step, Step, Step] {
  return [
    step(
      "ational>ate ization>ize fulness>ful ousness>ous iveness>ive tional>tion biliti>ble entli>ent ation>ate " +
        "alism>al aliti>al ousli>ous iviti>ive enci>ence anci>ance abli>able izer>ize ator>ate alli>al eli>e",
    ),
    step("alize>al icate>ic iciti>ic ative ical>ic ness ful"),
    step("ement ance ence able ible ment ant ent ism ate iti ous ive ize ion al er ic ou"),
  ];
}

function isVowelAt(word: string, index: number): boolean {
  const letter = word[index];
  if (letter === "y") return index > 0 && !isVowelAt(word, index - 1);
  return letter === "a" || letter === "e" || letter === "i" || letter === "o" || letter === "u";
}

function firstVowelFrom(word: string, from: number): number {
  let index = from;
  while (index < word.length && !isVowelAt(word, index)) index++;
  return index;
}

/** Where the region starts that follows the next vowel and the consonant after it. */
function regionAfter(word: string, from: number): number {
  let index = firstVowelFrom(word, from);
  while (index < word.length && isVowelAt(word, index)) index++;
  return Math.min(index + 1, word.length);
}

function endsInShortSyllable(word: string, end: number): boolean {
  return (
    end >= 3 &&
    !"wxy".includes(word[end - 1]) &&
    !isVowelAt(word, end - 1) &&
    isVowelAt(word, end - 2) &&
    !isVowelAt(word, end - 3)
  );
}

function withoutPlural(word: string): string {
  if (word[word.length - 1] !== "s" || word.endsWith("ss")) return word;
  return word.slice(0, word.endsWith("sses") || word.endsWith("ies") ? -2 : -1);
}

function withoutTense(word: string, firstRegion: number): string {
  if (word.endsWith("eed")) return word.length - 3 >= firstRegion ? word.slice(0, -1) : word;
  const end = word.length - (word.endsWith("ed") ? 2 : word.endsWith("ing") ? 3 : 0);
  if (end === word.length || firstVowelFrom(word, 0) >= end) return word;
  const stem = word.slice(0, end);
  if (stem.endsWith("at") || stem.endsWith("bl") || stem.endsWith("iz")) return `${stem}e`;
  if (stem[end - 1] === stem[end - 2] && "bdfgmnprt".includes(stem[end - 1])) return stem.slice(0, -1);
  return end === firstRegion && endsInShortSyllable(stem, end) ? `${stem}e` : stem;
}

function applyStep(word: string, rules: Step, region: number): string {
  const candidates = word.length > region ? rules.get(word[word.length - 1]) : undefined;
  const rule = candidates?.find((candidate) => word.endsWith(candidate[0]));
  if (rule === undefined) return word;
  const end = word.length - rule[0].length;
  if (end < region || (rule[0] === "ion" && word[end - 1] !== "s" && word[end - 1] !== "t")) return word;
  return word.slice(0, end) + rule[1];
}

export function porterStem(word: string): string {
  steps ??= buildSteps();
  const firstRegion = regionAfter(word, 0);
  const secondRegion = regionAfter(word, firstRegion);
  let stem = withoutTense(withoutPlural(word), firstRegion);
  if (stem[stem.length - 1] === "y" && firstVowelFrom(stem, 0) < stem.length - 1) stem = `${stem.slice(0, -1)}i`;
  stem = applyStep(stem, steps[0], firstRegion);
  stem = applyStep(stem, steps[1], firstRegion);
  stem = applyStep(stem, steps[2], secondRegion);
  const last = stem.length - 1;
  if (stem[last] === "e" && (last >= secondRegion || (last >= firstRegion && !endsInShortSyllable(stem, last)))) {
    stem = stem.slice(0, last);
  }
  return stem.length > secondRegion && stem.endsWith("ll") ? stem.slice(0, -1) : stem;
}
