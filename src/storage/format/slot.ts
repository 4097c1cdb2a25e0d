import { crc32 } from "../platform.js";
import {
  CHECKSUM_BYTES,
  type Extent,
  FORMAT_VERSION,
  HEADER_BYTES,
  MAGIC,
  SLOT_BYTES,
  SLOT_OFFSETS,
} from "./layout.js";

/** A pointer in the header to the commit record. Of two sound slots, the higher generation stands. */
export interface Slot {
  readonly generation: number;
  readonly commit: Extent;
}

const CHECKED_BYTES = SLOT_BYTES - CHECKSUM_BYTES;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function encodeSlot({ generation, commit }: Slot): Uint8Array {
  const bytes = new Uint8Array(SLOT_BYTES);
  const view = viewOf(bytes);
  view.setBigUint64(0, BigInt(generation), true);
  view.setBigUint64(8, BigInt(commit.offset), true);
  view.setBigUint64(16, BigInt(commit.length), true);
  view.setUint32(24, commit.salt, true);
  view.setUint32(CHECKED_BYTES, crc32(bytes.subarray(0, CHECKED_BYTES)), true);
  return bytes;
}

/** Takes an encoded slot for each of `SLOT_OFFSETS`. */
export function encodeHeader(slots: readonly Uint8Array[], version = FORMAT_VERSION): Uint8Array {
  const header = new Uint8Array(HEADER_BYTES);
  header.set(Array.from(MAGIC, (character) => character.charCodeAt(0)));
  viewOf(header).setUint32(MAGIC.length, version, true);
  for (const [index, slot] of slots.entries()) header.set(slot, SLOT_OFFSETS[index]);
  return header;
}

/** Undefined if the slot is torn or damaged. */
export function decodeSlot(header: Uint8Array, at: number): Slot | undefined {
  const view = viewOf(header);
  const narrow = (offset: number): number => view.getUint32(at + offset, true);
  const wide = (offset: number): number => narrow(offset) + narrow(offset + 4) * 2 ** 32;
  if (crc32(header.subarray(at, at + CHECKED_BYTES)) !== narrow(CHECKED_BYTES)) return undefined;
  return { generation: wide(0), commit: { offset: wide(8), length: wide(16), salt: narrow(24) } };
}
