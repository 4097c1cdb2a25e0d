// The numbers of the file format that TypeScript and AssemblyScript share. docs/file-format.md explains them.

export const PAGE_BYTES = 4096;
/** A page less its checksum. */
export const PAGE_CONTENT = 4092;

export const NODE_ENTRIES = 32;
/** A key's shared and added lengths have four bits each; at this value the rest follows. */
export const NIBBLE_LIMIT = 15;

/** The most documents in a block of postings, and the most numbers in a frame. */
export const BLOCK_SIZE = 128;
/** In a frame's first byte, beside its width. */
export const PATCHED = 0x80;
/** In place of a frame's first byte: the block's documents are a bitset. */
export const BITSET = 0x40;
export const SKIP_BYTES = 12;
/** An impact that did not fit its byte. */
export const UNBOUNDED = 255;
/** A skip entry stores the ratio of padded length to weight multiplied by this, as a whole number. */
export const RATIO_UNIT = 16;

/** In the short form of a term, beside the gap between documents. */
export const REPEATED = 2;
export const UNUSUAL = 1;

// The flags of `Structure` that ranking counts, and the two structures that have none of them.
export const IN_TITLE = 0x02;
export const IN_COMMENT = 0x10;
export const IN_HEADING = 0x20;
export const IN_EMPHASIS = 0x40;
export const IN_META = 0x80;
export const COUNTED = IN_TITLE | IN_COMMENT | IN_HEADING | IN_EMPHASIS | IN_META;
export const PLAIN_TEXT = 0x01;
export const PLAIN_BODY = 0x09;

/** In a block's flags, beside the counted ones: its usual structure is `PLAIN_BODY`, and some occurrence has another. */
export const USUALLY_BODY = 0x08;
export const MIXED = 0x01;

// What an occurrence weighs, and what it gains by where it stands. They count halves, so that sums are whole numbers.
export const OCCURRENCE_HALVES = 2;
export const HEADING_HALVES = 4;
export const EMPHASIS_HALVES = 1;

/** Where a cursor stands once it has run out. It is above every document number. */
export const END = 0x3fffffff;

/** What a step of a merge does with its terms, as bit flags. What it leaves undone, another thread does. */
export const MERGE_NOTHING = 0;
export const MERGE_POSTINGS = 1;
export const MERGE_KEYS = 2;
export const MERGE_ALL = 3;
