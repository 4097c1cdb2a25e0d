import { crc32 } from "node:zlib";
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

export function encodeSlot({ generation, commit }: Slot): Buffer {
  const bytes = Buffer.alloc(SLOT_BYTES);
  bytes.writeBigUInt64LE(BigInt(generation), 0);
  bytes.writeBigUInt64LE(BigInt(commit.offset), 8);
  bytes.writeBigUInt64LE(BigInt(commit.length), 16);
  bytes.writeUInt32LE(commit.salt, 24);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, CHECKED_BYTES)), CHECKED_BYTES);
  return bytes;
}

/** Takes an encoded slot for each of `SLOT_OFFSETS`. */
export function encodeHeader(slots: readonly Buffer[]): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32LE(FORMAT_VERSION, header.write(MAGIC, "latin1"));
  for (const [index, slot] of slots.entries()) header.set(slot, SLOT_OFFSETS[index]);
  return header;
}

/** Undefined if the slot is torn or damaged. */
export function decodeSlot(header: Buffer, at: number): Slot | undefined {
  if (crc32(header.subarray(at, at + CHECKED_BYTES)) !== header.readUInt32LE(at + CHECKED_BYTES)) return undefined;
  const wide = (offset: number): number => header.readUInt32LE(offset) + header.readUInt32LE(offset + 4) * 2 ** 32;
  return {
    generation: wide(at),
    commit: { offset: wide(at + 8), length: wide(at + 16), salt: header.readUInt32LE(at + 24) },
  };
}
