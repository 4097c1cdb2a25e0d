// Excel's binary workbooks (MS-XLS), from Excel 3 to Excel 2003.
import { damaged, encrypted } from "../failures.js";
import { dateText, isDateFormat, marginText, numberText } from "./cell-values.js";
import { decodeCodePage } from "./code-pages.js";
import { unlessMalformed } from "./compound-file.js";
import type { Conversion } from "./conversion.js";

const Type = {
  formula: 0x06,
  end: 0x0a,
  header: 0x14,
  footer: 0x15,
  note: 0x1c,
  format3: 0x1e,
  from1904: 0x22,
  password: 0x2f,
  continuation: 0x3c,
  codePage: 0x42,
  sheet: 0x85,
  packedNumbers: 0xbd,
  richLabel: 0xd6,
  style: 0xe0,
  sharedStrings: 0xfc,
  sharedLabel: 0xfd,
  textBox: 0x1b6,
  number: 0x203,
  label: 0x204,
  boolean: 0x205,
  formula3: 0x206,
  formulaText: 0x207,
  start3: 0x209,
  style3: 0x243,
  packedNumber: 0x27e,
  formula4: 0x406,
  start4: 0x409,
  format: 0x41e,
  style4: 0x443,
  start: 0x809,
  chartText: 0x100d,
} as const;

const EXCEL_97 = 0x600;
const StringFlag = { wide: 1, phonetic: 4, rich: 8 } as const;

/** A record and its continuations. */
class RecordReader {
  readonly #parts: readonly Buffer[];
  #part = 0;
  #offset: number;

  constructor(parts: readonly Buffer[], offset: number) {
    this.#parts = parts;
    this.#offset = offset;
  }

  get hasMore(): boolean {
    return this.#part < this.#parts.length - 1 || this.#offset < this.#parts[this.#part].length;
  }

  integer(bytes: 1 | 2 | 4): number {
    this.#leaveSpentPart();
    this.#offset += bytes;
    return this.#parts[this.#part].readUIntLE(this.#offset - bytes, bytes);
  }

  /** A string of Excel 97, after its length. Each continuation says anew how wide its characters are. */
  string(length: number): string {
    let flags = this.integer(1);
    const runs = flags & StringFlag.rich ? this.integer(2) : 0;
    const phoneticBytes = flags & StringFlag.phonetic ? this.integer(4) : 0;
    let text = "";
    while (text.length < length && this.hasMore) {
      if (this.#leaveSpentPart()) flags = this.integer(1);
      const width = flags & StringFlag.wide ? 2 : 1;
      text += this.bytes((length - text.length) * width).toString(width === 2 ? "utf16le" : "latin1");
    }
    for (let left = runs * 4 + phoneticBytes; left > 0 && this.hasMore; left -= this.bytes(left).length) {
      this.#leaveSpentPart();
    }
    return text;
  }

  /** No more than the present part has. */
  bytes(count: number): Buffer {
    const bytes = this.#parts[this.#part].subarray(this.#offset, this.#offset + count);
    this.#offset += bytes.length;
    return bytes;
  }

  #leaveSpentPart(): boolean {
    if (this.#offset < this.#parts[this.#part].length || this.#part === this.#parts.length - 1) return false;
    this.#part++;
    this.#offset = 0;
    return true;
  }
}

function* recordsOf(stream: Buffer): Generator<{ type: number; start: number; parts: Buffer[] }> {
  let record: { type: number; start: number; parts: Buffer[] } | undefined;
  for (let start = 0; start + 4 <= stream.length; start += 4 + stream.readUInt16LE(start + 2)) {
    const type = stream.readUInt16LE(start);
    const data = stream.subarray(start + 4, start + 4 + stream.readUInt16LE(start + 2));
    if (type === Type.continuation) record?.parts.push(data);
    else {
      if (record !== undefined) yield record;
      record = { type, start, parts: [data] };
    }
  }
  if (record !== undefined) yield record;
}

/** Thirty bits of an integer or of a double, which may stand for hundredths. */
function unpackNumber(packed: number): number {
  const double = Buffer.alloc(8);
  double.writeInt32LE(packed & ~3, 4);
  const number = packed & 2 ? packed >> 2 : double.readDoubleLE();
  return packed & 1 ? number / 100 : number;
}

/** Adds each cell as a block of its own, with sheet names, headers, footers, comments and text boxes. */
export function readExcel(stream: Buffer, { page, warn }: Conversion): void {
  if (stream[0] !== (Type.start & 0xff)) throw damaged("its workbook does not start as one does");
  const version = stream.readUInt16LE(0) === Type.start ? (stream.readUInt16LE(4) === EXCEL_97 ? 97 : 95) : 4;
  const sheetNames = new Map<number, string>();
  const formats = new Map<number, string>();
  const formatsOfStyles: number[] = [];
  const dateStyles: boolean[] = [];
  const strings: string[] = [];
  let codePage = 1252;
  let from1904 = false;
  /** Outside the sheets lies padding, or the remains of an earlier version. */
  let depth = 0;

  function stringAt(parts: readonly Buffer[], offset: number, lengthBytes: 1 | 2): string {
    const reader = new RecordReader(parts, offset);
    const length = reader.hasMore ? reader.integer(lengthBytes) : 0;
    if (length === 0) return "";
    return version === 97 ? reader.string(length) : decodeCodePage(reader.bytes(length), codePage);
  }

  function addNumber(number: number, style: number): void {
    dateStyles[style] ??= isDateFormat(formatsOfStyles[style], formats.get(formatsOfStyles[style]));
    page.addBlock((dateStyles[style] ? dateText(number, from1904) : undefined) ?? numberText(number));
  }

  function takeSetting(type: number, parts: readonly Buffer[]): void {
    const [data] = parts;
    if (type === Type.password) throw encrypted();
    if (type === Type.codePage) codePage = data.readUInt16LE(0);
    else if (type === Type.from1904) from1904 = data[0] === 1;
    else if (type === Type.sheet && version !== 4) sheetNames.set(data.readUInt32LE(0), stringAt(parts, 6, 1));
    else if (type === Type.format3) formats.set(formats.size, stringAt(parts, 0, 1));
    else if (type === Type.format) {
      formats.set(version === 4 ? formats.size : data.readUInt16LE(0), stringAt(parts, 2, version === 97 ? 2 : 1));
    } else if (type === Type.style || type === Type.style3 || type === Type.style4) {
      formatsOfStyles.push(type === Type.style ? data.readUInt16LE(2) : data[1]);
    } else if (type === Type.sharedStrings) {
      const reader = new RecordReader(parts, 8);
      while (reader.hasMore && strings.length < data.readUInt32LE(4)) strings.push(reader.string(reader.integer(2)));
    }
  }

  function textOf(type: number, parts: readonly Buffer[]): string {
    const [data] = parts;
    switch (type) {
      case Type.sharedLabel:
        return strings[data.readUInt32LE(6)] ?? "";
      case Type.label:
      case Type.richLabel:
        return stringAt(parts, 6, 2);
      case Type.formulaText:
        return stringAt(parts, 0, 2);
      case Type.chartText:
        return stringAt(parts, 2, 1);
      case Type.note:
        return version === 97 ? "" : stringAt(parts, 4, 2);
      case Type.header:
      case Type.footer:
        return marginText(stringAt(parts, 0, version === 97 ? 2 : 1));
      case Type.textBox:
        return parts.length > 1 ? new RecordReader(parts.slice(1), 0).string(data.readUInt16LE(10)) : "";
      case Type.boolean:
        return data[7] === 1 ? "" : data[6] === 1 ? "TRUE" : "FALSE";
      default:
        return "";
    }
  }

  function takeContent(type: number, parts: readonly Buffer[]): void {
    const [data] = parts;
    if (type === Type.packedNumber || type === Type.packedNumbers) {
      for (let offset = 4; offset + 6 <= data.length; offset += 6) {
        addNumber(unpackNumber(data.readInt32LE(offset + 2)), data.readUInt16LE(offset));
      }
    } else if (type === Type.number || type === Type.formula || type === Type.formula3 || type === Type.formula4) {
      // A formula whose result is no number has a NaN here.
      if (Number.isFinite(data.readDoubleLE(6))) addNumber(data.readDoubleLE(6), data.readUInt16LE(4));
    } else page.addBlock(textOf(type, parts));
  }

  for (const { type, start, parts } of recordsOf(stream)) {
    if (type === Type.start || type === Type.start3 || type === Type.start4) {
      depth++;
      page.addBlock(sheetNames.get(start) ?? "", "h2");
    } else if (type === Type.end) depth = Math.max(depth - 1, 0);
    else if (depth > 0) {
      const isSound = unlessMalformed(() => {
        takeSetting(type, parts);
        takeContent(type, parts);
        return true;
      });
      if (!isSound) warn("some of its cells are damaged");
    }
  }
}
