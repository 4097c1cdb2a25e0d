// What JavaScript supplies: see ../read/page-host.ts. Either call may throw, which unwinds the module's stack.

/** Puts a page of the extent that starts at `first` into the cache, and perhaps others, up to `count` in all. */
export declare function loadPages(first: u32, page: u32, count: u32): void;

/** Throws the error for content that passes its checksums and still makes no sense. */
export declare function malformed(): void;
