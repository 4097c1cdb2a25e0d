import { decodeCodePage } from "./code-pages.js";
import type { HtmlPage, MetadataName } from "./html-page.js";

const CODE_PAGE = 1;
/** By property number. The time of creation comes before that of the last saving. */
const PROPERTIES: readonly (readonly [number, MetadataName])[] = [
  [2, "title"],
  [3, "subject"],
  [4, "author"],
  [5, "keywords"],
  [6, "description"],
  [12, "date"],
  [13, "date"],
];
const ValueType = { codePageString: 0x1e, wideString: 0x1f, fileTime: 0x40 } as const;
const MILLISECONDS_FROM_1601_TO_1970 = 11_644_473_600_000;

/** Takes title, author and date from the SummaryInformation stream (MS-OLEPS) of a .doc, .xls or .ppt. */
export function readSummaryInformation(stream: Buffer, page: HtmlPage): void {
  const section = stream.subarray(stream.readUInt32LE(44));
  const values = new Map<number, Buffer>();
  for (let index = 1; index <= section.readUInt32LE(4); index++) {
    values.set(section.readUInt32LE(index * 8), section.subarray(section.readUInt32LE(index * 8 + 4)));
  }
  const codePage = values.get(CODE_PAGE)?.readUInt16LE(4) ?? 1252;
  for (const [number, name] of PROPERTIES) {
    const value = values.get(number);
    if (value !== undefined) page.describe(name, textOf(value, codePage));
  }
}

function textOf(value: Buffer, codePage: number): string {
  switch (value.readUInt16LE(0)) {
    case ValueType.codePageString:
      return decodeCodePage(value.subarray(8, 8 + value.readUInt32LE(4)), codePage);
    case ValueType.wideString:
      return value.toString("utf16le", 8, 8 + value.readUInt32LE(4) * 2);
    case ValueType.fileTime:
      return new Date(Number(value.readBigUInt64LE(4) / 10_000n) - MILLISECONDS_FROM_1601_TO_1970).toISOString();
    default:
      return "";
  }
}
