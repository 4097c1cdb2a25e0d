// What the kernel asks of JavaScript. Every rule lives there; the kernel only remembers the answers.

export declare function classify(codePoint: u32): u32;
/** Calls `addRunWord` for each index word of the run and `addRunSpelling` for each spelling, and returns the gap after them. */
export declare function analyseRun(start: usize, length: u32): u32;
/** Leaves the index word of some small ASCII letters in the exchange region. Returns its length, or 0 if it is they. */
export declare function stemOf(start: usize, length: u32, languageMark: u32): u32;
/** Leaves the folded run in the exchange region, and returns its length. */
export declare function foldUnspaced(start: usize, length: u32): u32;
export declare function describeTag(start: usize, length: u32): u32;
export declare function reportTag(id: u32, kind: u32): void;
/** For a start tag whose attributes, from `start` to `end`, are written in the regular way. */
export declare function reportTagWithAttributes(id: u32, kind: u32, start: usize, end: usize): void;
/** A number for the start tag at this offset of the page, the same for all tags that the rules treat alike. */
export declare function describeElement(offset: u32): i32;
export declare function traitsOfElement(kind: i32): u32;
/** The one character that a reference always stands for, or -1. */
export declare function describeEntity(start: usize, length: u32): i32;
/** Scans the text of any other reference. */
export declare function expandEntity(start: usize, length: u32): void;
/** Throws, because the document has passed its limit on memory. */
export declare function refuseDocument(): void;
