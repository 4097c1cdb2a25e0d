import { PAGE_BYTES, PAGE_CONTENT } from "../format/constants.js";
import { memorySource } from "./byte-source.js";
import { Pages } from "./pages.js";

/** Content of this length that is not in a file's checked pages. A subclass says where it comes from. */
export abstract class UncheckedPages extends Pages {
  constructor(name: string, length: number) {
    const checksums = Math.ceil(length / PAGE_CONTENT) * (PAGE_BYTES - PAGE_CONTENT);
    super({ ...memorySource(new Uint8Array(0)), name }, { offset: 0, length: length + checksums, salt: 0 });
  }
}
