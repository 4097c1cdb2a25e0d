// Word's binary files (MS-DOC), from Word 2 to Word 2003.

import { decode } from "../../model/encodings.js";
import { damaged, encrypted } from "../failures.js";
import { type Storage, unlessMalformed } from "./compound-file.js";
import type { Conversion } from "./conversion.js";

/** A stretch of the main stream that holds text. Body, footnotes, headers, comments and text boxes follow each other. */
interface Piece {
  readonly start: number;
  readonly end: number;
  readonly isWide: boolean;
}

const Version = { word6: 101, word97: 106 } as const;
const Flag = { fastSaved: 0x4, encrypted: 0x100, secondTable: 0x200, wide: 0x1000 } as const;
/** Places in the header, which differ between the versions for the piece table. */
const Header = { version: 2, flags: 10, charset: 20, textStart: 24, textEnd: 28, formatPages: 0xfa } as const;
const PieceTable = { word2: 0x11e, word6: 0x160, word97: 0x1a2 } as const;
const MAC_CHARSET = 0x100;
const EIGHT_BIT_PIECE = 0x4000_0000;
const PAGE_BYTES = 512;
const DELETED_PROPERTY = 0x0800;
/** By the top three bits of a property's code. 0 is a length that the operand states. */
const OPERAND_BYTES = [1, 1, 2, 4, 2, 2, 0, 3];

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: Word marks its structure with control codes.
const BLOCK_END = /[\r\x07\x0c\x0e]/;
const FIELD_MARK = /([\x13-\x15])/;
/** The anchors of notes, comments and drawings, and the optional hyphen. They may stand inside a word. */
const INVISIBLE = /[\x02\x05\x08\x1f]/g;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: as above.
/** Ruby (a reading set over its word), and a button's label. */
const SHOWN_PART = /^\s*(?:EQ\b.*\\o.*\)[,;](.*)\)\s*$|MACROBUTTON\s+\S+\s(.*))/s;

/** `storage` is undefined for Word 2, whose file is the main stream alone. */
export function readWord(main: Buffer, storage: Storage | undefined, conversion: Conversion): void {
  if (main.readUInt16LE(Header.flags) & Flag.encrypted) throw encrypted();
  const isWord97 = storage !== undefined && main.readUInt16LE(Header.version) >= Version.word97;
  const text = isWord97 ? textOfWord97(main, storage) : textOfOlderWord(main, conversion);
  for (const paragraph of text.split(BLOCK_END)) {
    conversion.page.addBlock(withoutFieldCodes(paragraph).replace(INVISIBLE, "").replaceAll("\x1e", "-"));
  }
}

function textOfWord97(main: Buffer, storage: Storage): string {
  const table = storage.stream(main.readUInt16LE(Header.flags) & Flag.secondTable ? "1Table" : "0Table");
  if (table === undefined) throw damaged("its table of text is missing");
  const pieces = readPieces(table, main.readUInt32LE(PieceTable.word97), main, (place) =>
    place & EIGHT_BIT_PIECE ? [(place - EIGHT_BIT_PIECE) / 2, false] : [place, true],
  );
  // The stream is a copy, so deleted text can be overwritten with marks that are dropped later.
  for (const [start, end] of unlessMalformed(() => deletedRanges(main, table)) ?? []) {
    for (const piece of pieces) {
      const [from, to] = [Math.max(start, piece.start), Math.min(end, piece.end)];
      if (from < to) main.fill("\x1f", from, to, piece.isWide ? "utf16le" : "latin1");
    }
  }
  return pieces
    .map(({ start, end, isWide }) =>
      isWide ? main.toString("utf16le", start, end) : decode(main.subarray(start, end), "windows-1252"),
    )
    .join("");
}

/** These name no code page but through their fonts, so it is detected. */
function textOfOlderWord(main: Buffer, conversion: Conversion): string {
  const flags = main.readUInt16LE(Header.flags);
  const isWord6 = main.readUInt16LE(Header.version) >= Version.word6;
  const isWide = isWord6 && (flags & Flag.wide) !== 0;
  const tableStart = main.readUInt32LE(isWord6 ? PieceTable.word6 : PieceTable.word2);
  const pieces =
    flags & Flag.fastSaved
      ? readPieces(main, tableStart, main, (place) => [place, isWide])
      : [{ start: main.readUInt32LE(Header.textStart), end: main.readUInt32LE(Header.textEnd) }];
  const bytes = Buffer.concat(pieces.map(({ start, end }) => main.subarray(start, end)));
  if (isWide) return bytes.toString("utf16le");
  if (main.readUInt16LE(Header.charset) === MAC_CHARSET) return decode(bytes, "macintosh");
  // Zeros would make the text look like UTF-16.
  return conversion.textOf(bytes.filter((byte) => byte !== 0));
}

function readPieces(
  table: Buffer,
  tableStart: number,
  main: Buffer,
  locate: (place: number) => [start: number, isWide: boolean],
): Piece[] {
  let offset = tableStart;
  // Blocks of formatting come before the piece table.
  while (table[offset] === 1) offset += 3 + table.readUInt16LE(offset + 1);
  if (table[offset] !== 2) throw damaged("its table of text is missing");
  const list = table.subarray(offset + 5);
  const count = Math.floor((table.readUInt32LE(offset + 1) - 4) / 12);
  const pieces: Piece[] = [];
  let total = 0;
  for (let index = 0; index < count; index++) {
    const length = list.readUInt32LE(index * 4 + 4) - list.readUInt32LE(index * 4);
    const [start, isWide] = locate(list.readUInt32LE((count + 1) * 4 + index * 8 + 2));
    const end = start + length * (isWide ? 2 : 1);
    total += length;
    if (length < 0 || end > main.length || total > 4 * main.length) throw damaged("its text points past its own end");
    pieces.push({ start, end, isWide });
  }
  return pieces;
}

/** What has been deleted under tracked changes, as places in the main stream. */
function deletedRanges(main: Buffer, table: Buffer): [start: number, end: number][] {
  const list = table.subarray(main.readUInt32LE(Header.formatPages));
  const count = Math.floor((main.readUInt32LE(Header.formatPages + 4) - 4) / 8);
  const ranges: [number, number][] = [];
  for (let index = 0; index < count; index++) {
    const page = main.subarray((list.readUInt32LE((count + 1 + index) * 4) & 0x3f_ffff) * PAGE_BYTES);
    const runs = page.readUInt8(PAGE_BYTES - 1);
    for (let run = 0; run < runs; run++) {
      const place = page.readUInt8((runs + 1) * 4 + run) * 2;
      if (place === 0 || !marksDeletion(page.subarray(place + 1, place + 1 + page[place]))) continue;
      ranges.push([page.readUInt32LE(run * 4), page.readUInt32LE(run * 4 + 4)]);
    }
  }
  return ranges;
}

function marksDeletion(properties: Buffer): boolean {
  for (let offset = 0; offset + 2 < properties.length; ) {
    const code = properties.readUInt16LE(offset);
    if (code === DELETED_PROPERTY) return (properties[offset + 2] & 1) === 1;
    offset += 2 + (OPERAND_BYTES[code >> 13] || 1 + properties[offset + 2]);
  }
  return false;
}

/** A field is its code and then its result, and fields nest. A code that is never closed ends with its paragraph. */
function withoutFieldCodes(paragraph: string): string {
  let text = "";
  /** For each open field, its code so far, or undefined once its result has begun. */
  const codes: (string | undefined)[] = [];
  for (const part of paragraph.split(FIELD_MARK)) {
    const inCode = codes.findLastIndex((code) => code !== undefined);
    if (part === "\x13") codes.push("");
    else if (part === "\x14") codes.splice(-1, 1, undefined);
    else if (part === "\x15") text += textOfFieldCode(codes.pop() ?? "");
    else if (inCode < 0) text += part;
    else codes[inCode] += part;
  }
  return text;
}

/** Most of Word's fields have a result, which is their text. A few show a part of their code instead. */
export function textOfFieldCode(code: string): string {
  const [, ruby, label] = SHOWN_PART.exec(code.slice(0, 1000)) ?? [];
  return ruby ?? label ?? "";
}
