// The text that catdoc's tools leave out.
import iconv from "iconv-lite";
import type { CompoundFile } from "./compound-file.js";
import { marginText } from "./worksheet.js";

const WORD_97 = 0xc1;
const EIGHT_BIT_PIECE = 0x4000_0000;
const COMMENT_ANCHOR = "\x05";
const DRAWING_ANCHOR = "\x08";

/** The paragraphs of a Word 97 file (MS-DOC) that hold the anchor of a comment or a drawing. catdoc drops them whole. */
export function anchoringParagraphs(file: CompoundFile, main: Buffer): string[] {
  const table = file.stream(main.readUInt16LE(10) & 0x200 ? "1Table" : "0Table");
  if (main.readUInt16LE(2) < WORD_97 || table === undefined) return [];
  let start = main.readUInt32LE(0x1a2);
  // Blocks of formatting come before the piece table.
  while (table[start] === 1) start += 3 + table.readUInt16LE(start + 1);
  const pieces = table.subarray(start + 5, start + 5 + table.readUInt32LE(start + 1));
  const count = (pieces.length - 4) / 12;
  let text = "";
  for (let index = 0; index < count && text.length < main.length; index++) {
    const length = pieces.readUInt32LE(index * 4 + 4) - pieces.readUInt32LE(index * 4);
    const place = pieces.readUInt32LE((count + 1) * 4 + index * 8 + 2);
    const offset = place & EIGHT_BIT_PIECE ? (place - EIGHT_BIT_PIECE) / 2 : place;
    if (place & EIGHT_BIT_PIECE) text += iconv.decode(main.subarray(offset, offset + length), "cp1252");
    else text += main.toString("utf16le", offset, offset + length * 2);
  }
  return text
    .split("\r")
    .filter((paragraph) => paragraph.includes(COMMENT_ANCHOR) || paragraph.includes(DRAWING_ANCHOR))
    .map(withoutMarks);
}

function withoutMarks(paragraph: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: Word marks field codes, anchors and soft hyphens with them.
  return paragraph.replace(/\x13[^\x13-\x15]*|[\x05\x08\x14\x15\x1f]/g, "");
}

const EXCEL_97 = 0x600;
const SheetRecord = { header: 0x14, footer: 0x15, continuation: 0x3c, sheet: 0x85, textObject: 0x1b6 } as const;

/** The sheet names, headers, footers, comments and text boxes of an Excel 97 file (MS-XLS). xls2csv prints cells alone. */
export function textOutsideCells(workbook: Buffer): string[] {
  const texts: string[] = [];
  if (workbook.readUInt16LE(4) !== EXCEL_97) return texts;
  let charactersToCome = 0;
  for (let offset = 0; offset + 4 <= workbook.length; offset += 4 + workbook.readUInt16LE(offset + 2)) {
    const type = workbook.readUInt16LE(offset);
    const record = workbook.subarray(offset + 4, offset + 4 + workbook.readUInt16LE(offset + 2));
    if (type === SheetRecord.sheet) texts.push(flaggedText(record.subarray(7)));
    else if (type === SheetRecord.header || type === SheetRecord.footer) {
      texts.push(marginText(flaggedText(record.subarray(2))));
    } else if (type === SheetRecord.textObject) {
      charactersToCome = record.readUInt16LE(10);
      texts.push("");
    } else if (type === SheetRecord.continuation && charactersToCome > 0) {
      const text = flaggedText(record);
      texts[texts.length - 1] += text;
      charactersToCome -= text.length;
    }
  }
  return texts;
}

/** The first byte says whether the characters take two bytes each. */
function flaggedText(bytes: Buffer): string {
  return bytes.toString(bytes[0] & 1 ? "utf16le" : "latin1", 1);
}

const SlideRecord = { mainMaster: 0x3f8, wideText: 0xfa0, narrowText: 0xfa8, textBox: 0xf00d } as const;
const RECORD_HEADER_BYTES = 8;

/** The text boxes of a PowerPoint file (MS-PPT). catppt prints only the outline, which some programs never write. */
export function textBoxes(stream: Buffer): string[] {
  const texts: string[] = [];
  let textBoxEnd = 0;
  for (let offset = 0; offset + RECORD_HEADER_BYTES <= stream.length; ) {
    const type = stream.readUInt16LE(offset + 2);
    const start = offset + RECORD_HEADER_BYTES;
    const end = start + stream.readUInt32LE(offset + 4);
    if (type === SlideRecord.textBox) textBoxEnd = end;
    if (end <= textBoxEnd && (type === SlideRecord.wideText || type === SlideRecord.narrowText)) {
      texts.push(stream.toString(type === SlideRecord.wideText ? "utf16le" : "latin1", start, end));
    }
    // A master holds only prompts such as "Click to edit".
    const holdsRecords = (stream[offset] & 0xf) === 0xf && type !== SlideRecord.mainMaster;
    offset = holdsRecords ? start : end;
  }
  // A lone star stands for a field, such as the number of the slide.
  return texts.flatMap((text) => text.split("\r")).filter((text) => text !== "*");
}
