// Writes and walks the leaves of the term dictionary. The levels above them are small, and JavaScript's.
import { NIBBLE_LIMIT, NODE_ENTRIES, PAGE_CONTENT } from "../format/constants";
import { malformed } from "./host";
import { Pages } from "./page-cache";
import { cursor, MAX_VARINT_BYTES, putVarint, readByte, readFrom, readVarint } from "./varint";
import { Vector } from "./vector";

/** The most for an entry that adds up to 16 bytes to its key. The directory after the last entry is longer. */
const SHORT_ENTRY_BYTES: u32 = 17 + 6 * MAX_VARINT_BYTES;

/** How many bytes two keys share at their start. */
function sharedLength(one: usize, other: usize, limit: u32): u32 {
  let shared: u32 = 0;
  let differs = 0;
  for (; !differs && shared < limit; shared += differs ? ctz(differs) : 16) {
    differs = i8x16.bitmask(i8x16.ne(v128.load(one + shared), v128.load(other + shared)));
  }
  return min(shared, limit);
}

export function compareKeys(one: Vector<u8>, other: Vector<u8>): i32 {
  const limit = min(one.length, other.length);
  const shared = sharedLength(one.start, other.start, limit);
  return shared === limit ? one.length - other.length : <i32>one.get(shared) - <i32>other.get(shared);
}

/** Most keys have a few bytes, for which `memory.copy` is slow. It may write 15 bytes too many. */
export function copyShort(target: usize, source: usize, length: u32): void {
  for (let done: u32 = 0; done < length; done += 16) v128.store(target + done, v128.load(source + done));
}

@final
export class DictionaryEncoder {
  readonly leaves: Vector<u8> = new Vector<u8>();
  /** For each leaf that was filled: where it ends in `leaves` and the length of its last key, as u32, then that key. */
  readonly filled: Vector<u8> = new Vector<u8>();
  // With these three, the host can break off and go on later.
  readonly lastKey: Vector<u8> = new Vector<u8>();
  terms: u32 = 0;
  offset: u32 = 0;

  add(key: usize, keyLength: u32, length: u32, docFreq: u32, detail: u32): void {
    const lastKey = this.lastKey;
    let out = this.leaves.room(keyLength + 7 * MAX_VARINT_BYTES);
    let shared: u32 = 0;
    if (this.terms % NODE_ENTRIES) {
      shared = sharedLength(lastKey.start, key, min(lastKey.length, keyLength));
    } else {
      if (this.terms) this.noteFilled();
      out = putVarint(out, this.offset);
    }
    const added = keyLength - shared;
    store<u8>(out++, (min<u32>(shared, NIBBLE_LIMIT) << 4) | min<u32>(added, NIBBLE_LIMIT));
    if (shared >= <u32>NIBBLE_LIMIT) out = putVarint(out, shared - NIBBLE_LIMIT);
    if (added >= <u32>NIBBLE_LIMIT) out = putVarint(out, added - NIBBLE_LIMIT);
    copyShort(out, key + shared, added);
    this.leaves.endAt(putVarint(putVarint(putVarint(out + added, length), docFreq), detail));
    copyShort(lastKey.resize(keyLength), key, keyLength);
    this.terms++;
    this.offset += length;
  }

  private noteFilled(): void {
    const head = this.filled.room(8);
    store<u32>(head, this.leaves.length);
    store<u32>(head, this.lastKey.length, 4);
    this.filled.length += 8;
    this.filled.append(this.lastKey.start, this.lastKey.length);
  }
}

/** Reads the terms of a dictionary from first to last. */
@final
export class DictionaryScan {
  readonly key: Vector<u8> = new Vector<u8>();
  offset: u32 = 0;
  length: u32 = 0;
  docFreq: u32 = 0;
  detail: u32 = 0;
  private done: u32 = 0;

  constructor(
    private readonly pages: Pages,
    private next: u32,
    private readonly terms: u32,
  ) {}

  advance(): bool {
    if (this.done === this.terms) return false;
    const key = this.key;
    let start = this.pages.bytes(this.next, SHORT_ENTRY_BYTES);
    readFrom(start);
    this.offset = this.done++ % NODE_ENTRIES ? this.offset + this.length : readVarint();
    const lengths = inline.always(readByte());
    let shared = lengths >> 4;
    let added = lengths & 15;
    if (shared === NIBBLE_LIMIT) shared += readVarint();
    if (added === NIBBLE_LIMIT) added += readVarint();
    if (shared > key.length || added > this.pages.length) malformed();
    key.resize(shared + added);
    if (added <= 16) {
      v128.store(key.address(shared), v128.load(cursor));
      readFrom(cursor + added);
    } else {
      this.next += <u32>(cursor - start);
      for (let at = shared, part: u32 = 0; at < key.length; at += part, this.next += part) {
        part = min<u32>(key.length - at, PAGE_CONTENT);
        copyShort(key.address(at), this.pages.bytes(this.next, part), part);
      }
      start = this.pages.bytes(this.next, 3 * MAX_VARINT_BYTES);
      readFrom(start);
    }
    this.length = inline.always(readVarint());
    this.docFreq = inline.always(readVarint());
    this.detail = inline.always(readVarint());
    this.next += <u32>(cursor - start);
    return true;
  }
}
