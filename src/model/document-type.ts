import type { DocumentType } from "./source-document.js";

const TYPES = new Map<string, DocumentType>();
for (const [name, format] of [
  ["TXT", "text"],
  ["HTML", "html"],
  ["XML", "xml"],
] as const) {
  TYPES.set(name, { format, legacy: true });
  for (const mark of "2*") TYPES.set(name + mark, { format, legacy: false });
}

/** The type that `TXT`, `HTML` or `XML` names, in any case, with or without `2` or `*`. */
export function parseDocumentType(name: string): DocumentType | undefined {
  return TYPES.get(name) ?? TYPES.get(name.toUpperCase());
}
