import { EditDistance } from "./edit-distance.js";
import type { Term } from "./query.js";

/** What all the words of a term begin with. */
export function fixedStartOf(term: Term): string {
  return term.kind === "pattern" ? term.parts[0] : term.kind === "similar" ? "" : term.text;
}

/** Tells whether an index word is one of the term's. */
export function termTest(term: Term): (word: string) => boolean {
  switch (term.kind) {
    case "word":
      return (word) => word === term.text;
    case "prefix":
      return (word) => word.startsWith(term.text);
    case "pattern": {
      const body = term.parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")).join(".");
      const pattern = new RegExp(`^${body}${term.open ? "" : "$"}`, "su");
      return (word) => pattern.test(word);
    }
    case "similar": {
      const distance = new EditDistance(term.text, term.edits);
      return (word) => distance.to(word) <= term.edits;
    }
  }
}
