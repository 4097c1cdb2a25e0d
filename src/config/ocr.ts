export const DEFAULT_OCR_LANGUAGES: readonly string[] = ["eng"];
export const OCR_LANGUAGE_FORMS = "tesseract's names, such as eng or deu+fra";

/** Undefined unless every name could be a language of tesseract's. */
export function parseOcrLanguages(text: string): string[] | undefined {
  const names = text.trim().split(/[\s,+]+/);
  return names.every((name) => /^[a-z][\w/]+$/i.test(name)) ? names : undefined;
}
