// What the search kernel and its host agree on, in a form that both AssemblyScript and TypeScript read.

/** Field lengths (u32) and deletions (bits) reach the kernel as virtual pages, which the host builds on demand. */
export const LENGTHS_PER_PAGE = 1024;
export const DELETIONS_PER_PAGE = 32768;
/** The kernel makes these pages itself, under the numbers that follow those of the lengths. See assembly/lengths.ts. */
export const SHORT_LENGTHS_PER_PAGE = 2048;

/** A term is handed over as the four numbers of its entry in the dictionary. */
export const TERM_NUMBERS = 4;
/** Each entry of a tally has a document, its weighted frequency times 2, and its occurrences in the title. */
export const TALLY_NUMBERS = 3;
