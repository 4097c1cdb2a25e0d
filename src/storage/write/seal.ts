import { crc32 } from "node:zlib";
import { CHECKSUM_BYTES, PAGE_CONTENT, SALT_BYTES } from "../format/layout.js";

/** A salt, then `content` as pages that each end in a checksum. The result has an ArrayBuffer of its own. */
export function seal(content: Uint8Array): Uint8Array {
  const pageCount = Math.ceil(content.length / PAGE_CONTENT);
  const sealed = new Uint8Array(SALT_BYTES + content.length + pageCount * CHECKSUM_BYTES);
  const view = new DataView(sealed.buffer);
  const salt = Math.floor(Math.random() * 2 ** 32);
  view.setUint32(0, salt, true);
  let at = SALT_BYTES;
  for (let number = 0; number < pageCount; number++) {
    const page = content.subarray(number * PAGE_CONTENT, (number + 1) * PAGE_CONTENT);
    sealed.set(page, at);
    view.setUint32(at + page.length, crc32(page, (salt + number) >>> 0), true);
    at += page.length + CHECKSUM_BYTES;
  }
  return sealed;
}
