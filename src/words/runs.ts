import { CharacterClass } from "./word-rules.js";

/** A maximal run of word characters or of unspaced ones, or one bump character. */
export interface Run {
  readonly kind: "word" | "unspaced" | "bump";
  /** Without the ignorable characters. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

function kindOf(characterClass: CharacterClass): Run["kind"] | undefined {
  if (characterClass === CharacterClass.word) return "word";
  if (characterClass === CharacterClass.bump) return "bump";
  return characterClass === CharacterClass.separator ? undefined : "unspaced";
}

export function runsOf(text: string, classify: (codePoint: number) => CharacterClass): Run[] {
  const runs: Run[] = [];
  let kind: Run["kind"] | undefined;
  let start = 0;
  let end = 0;
  // The run so far is `kept`, and then the text from `resumed` to `end`.
  let kept = "";
  let resumed = 0;
  for (let index = 0; index <= text.length; ) {
    const codePoint = text.codePointAt(index);
    const characterClass = codePoint === undefined ? CharacterClass.separator : classify(codePoint);
    const next = index + (codePoint !== undefined && codePoint > 0xffff ? 2 : 1);
    if (characterClass !== CharacterClass.ignorable) {
      const nextKind = kindOf(characterClass);
      if (nextKind !== kind || kind === "bump") {
        if (kind) runs.push({ kind, text: kept + text.slice(resumed, end), start, end });
        kind = nextKind;
        kept = "";
        start = resumed = index;
      } else if (end < index) {
        kept += text.slice(resumed, end);
        resumed = index;
      }
      end = next;
    }
    index = next;
  }
  return runs;
}
