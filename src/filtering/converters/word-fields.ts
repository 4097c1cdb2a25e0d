/** Ruby (a reading set over its word), and a button's label. */
const SHOWN_PART = /^\s*(?:EQ\b.*\\o.*\)[,;](.*)\)\s*$|MACROBUTTON\s+\S+\s(.*))/s;

/** Most of Word's fields have a result, which is their text. A few show a part of their code instead. */
export function textOfFieldCode(code: string): string {
  const [, ruby, label] = SHOWN_PART.exec(code.slice(0, 1000)) ?? [];
  return ruby ?? label ?? "";
}
