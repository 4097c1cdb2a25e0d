// Read by both sides: this file is valid AssemblyScript and valid TypeScript.

/** What the scanner does at a tag, as bit flags. With none, the tag does not even end a word. */
export const ENDS_WORD = 1;
export const GAP_AT_START = 2;
export const GAP_AT_END = 4;
/** The host deals with the tag. */
export const REPORTED = 8;
/** The host gets a start tag's attributes too. */
export const NEEDS_ATTRIBUTES = 16;
/** Everything up to the end tag is passed over. */
export const SKIPS_CONTENT = 32;
/** In place of ENDS_WORD: the word ends, but a property gets no space. */
export const SPLITS_WORD = 64;
/** The words inside get this structure. Such tags are too common to report. */
export const EMPHASIS = 128;
export const HEADING = 256;
/** A tag's description is `id << ROLE_BITS | role`. */
export const ROLE_BITS = 9;

/** The kinds of tag that the scanner reports. */
export const START_TAG = 1;
export const END_TAG = 2;
export const EMPTY_TAG = 3;

/** What the scanner may deal with alone, as bit flags. */
export const SCAN_REFERENCES = 1;
/** Those that cannot be a command such as `<!-- noindex -->`. */
export const SKIP_COMMENTS = 2;
/** HTML's: a doctype or a processing instruction, which ends at the first `>`. */
export const SKIP_DECLARATIONS = 4;

/** What the lister of elements knows of a start tag, as bit flags. */
export const ELEMENT_LISTED = 1;
export const ELEMENT_VOID = 2;
export const ELEMENT_INLINE = 4;
export const ELEMENT_LINK = 8;
/** Its content is no markup, and no text. */
export const ELEMENT_RAW = 16;
/** Four bits number the group of an element whose end tag may be left out. */
export const ELEMENT_GROUP_SHIFT = 5;
/** A bit for each group that the start tag ends. */
export const ELEMENT_ENDS_SHIFT = 9;
/** The kind of a comment in the list. */
export const ELEMENT_COMMENT = -1;

/** How `tidyCapture` treats white space. */
export const TIDY_KEEP = 0;
export const TIDY_CONTROLS = 1;
export const TIDY_ALL = 2;

/** Words go to at most this many fields at once, so that deep nesting costs linear time. */
export const MAX_ACTIVE_FIELDS = 32;

/** A token is `term << STEP_BITS | step`, or a control: `value << 4 | kind`. */
export const STEP_BITS = 3;
export const CONTROL_STEP = 7;
export const GAP_CONTROL = 7;
export const STRUCTURE_CONTROL = 15;

/** In a line that gives the kernel one of a page's names, a small number is written as a letter from this one on. */
export const NAME_KIND_BASE = 0x41;
/** The kind of name that a term of a definition list is. */
export const NAME_OF_TERM = 8;
