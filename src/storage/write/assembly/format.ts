// The constants of the file format, which the host supplies: see ../../format/.
export declare const SKIP_INTERVAL: u32;
export declare const SKIP_BYTES: u32;
export declare const FREQUENCY_SHIFT: u32;
export declare const SPECIAL: u32;
export declare const LONG: u32;
export declare const PLAIN_TEXT: u32;
export declare const PLAIN_BODY: u32;
export declare const COUNTED: u32;
