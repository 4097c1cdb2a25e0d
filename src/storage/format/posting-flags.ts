import { Structure } from "../../model/structure.js";

/** A posting's head is `frequency << 3 | SPECIAL | min(bytes of positions - frequency, LONG)`. */
export const FREQUENCY_SHIFT = 3;
/** Some occurrence lacks the term's usual structure. */
export const SPECIAL = 4;
/** The rest of the length follows. */
export const LONG = 3;

/** The two structures that a term may have as its usual one. Neither has a counted flag. */
export const PLAIN_TEXT = Structure.file;
export const PLAIN_BODY = Structure.file | Structure.body;

/** A special posting counts the occurrences of each of these flags, from the lowest up. */
export const COUNTED = Structure.title | Structure.comment | Structure.heading | Structure.emphasis | Structure.meta;
