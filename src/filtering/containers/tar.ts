import { Header } from "tar/header";
import { Pax } from "tar/pax";
import { decodeName } from "../../model/decode-name.js";
import { damaged } from "../failures.js";
import type { ArchiveEntry, ByteStream } from "./byte-stream.js";

const BLOCK_BYTES = 512;
const NAME_BYTES = 100;
const MAX_HEADER_BYTES = 1 << 20;
const FILE_TYPE = /^(Old|Contiguous|Sparse)?File$/;

function nameIn(bytes: Buffer): string {
  return decodeName(bytes.subarray(0, bytes.includes(0) ? bytes.indexOf(0) : bytes.length));
}

function headerIn(block: Buffer): Header | undefined {
  try {
    const header = new Header(block);
    return header.cksumValid && (header.size ?? 0) >= 0 ? header : undefined;
  } catch {
    return undefined;
  }
}

function unreadable(name: string): ArchiveEntry {
  const chunks = (): never => {
    throw damaged("its header fails its checksum");
  };
  return { name: /^[^\p{Cc}]+$/u.test(name) ? name : "", size: 1, isFile: true, chunks };
}

/** Each entry must be read, if at all, before the next is asked for. */
export async function* tarEntries(stream: ByteStream): AsyncGenerator<ArchiveEntry> {
  /** The path and size that a GNU long-name or pax header gave for the next file. */
  let announced: { path?: string; size?: number } = {};
  let isLost = false;
  for (let block = await stream.read(BLOCK_BYTES); block.length > 0; block = await stream.read(BLOCK_BYTES)) {
    // Zeros end an archive, but another may have been appended.
    if (block.every((byte) => byte === 0)) continue;
    if (block.length < BLOCK_BYTES) throw damaged("it is cut short");
    const header = headerIn(block);
    // After a bad header the next good one is sought, block by block, as tar itself does.
    if (header === undefined) {
      if (!isLost) yield unreadable(nameIn(block.subarray(0, NAME_BYTES)));
      isLost = true;
      continue;
    }
    isLost = false;
    const size = announced.size ?? header.size ?? 0;
    const end = stream.position + size;
    async function* chunks(): AsyncGenerator<Buffer> {
      yield* stream.until(end);
      if (stream.position < end) throw damaged("it is cut short");
    }
    if (size <= MAX_HEADER_BYTES && header.type === "NextFileHasLongPath") {
      announced = { path: nameIn(await stream.read(size)) };
    } else if (size <= MAX_HEADER_BYTES && /^(Old)?ExtendedHeader$/.test(header.type)) {
      announced = Pax.parse((await stream.read(size)).toString());
    } else if (header.type !== "NextFileHasLongLinkpath") {
      const path = header.path?.includes("\ufffd") ? nameIn(block.subarray(0, NAME_BYTES)) : header.path;
      yield { name: announced.path ?? path ?? "", size, isFile: FILE_TYPE.test(header.type), chunks };
      announced = {};
    }
    for await (const _unread of chunks());
    await stream.read((BLOCK_BYTES - (size % BLOCK_BYTES)) % BLOCK_BYTES);
  }
}
