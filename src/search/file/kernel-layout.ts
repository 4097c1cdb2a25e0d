// What the search kernel and its host agree on, in a form that both AssemblyScript and TypeScript read.

/** Field lengths and deletions reach the kernel as pages that the host makes up: of u32, and of bits. */
export const LENGTHS_PER_PAGE = 1024;
export const DELETIONS_PER_PAGE = 32768;

/** A term is handed over as the four numbers of its entry in the dictionary. */
export const TERM_NUMBERS = 4;
/** A tally has a document, a weight in halves, and the occurrences in the title. */
export const TALLY_NUMBERS = 3;
