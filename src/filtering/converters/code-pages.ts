import { decode, encodingOf } from "../../model/encodings.js";

/** The numbers whose encodings are not named after them. Excel writes the last two for the Mac and for Windows. */
const LABELS: Readonly<Record<number, string>> = {
  1200: "utf-16le",
  10000: "macintosh",
  10001: "shift_jis",
  10002: "big5",
  10003: "euc-kr",
  10006: "macgreek",
  10007: "maccyrillic",
  10008: "gbk",
  10029: "maccenteuro",
  10081: "macturkish",
  20866: "koi8-r",
  21866: "koi8-u",
  50220: "iso-2022-jp",
  50221: "iso-2022-jp",
  50222: "iso-2022-jp",
  51932: "euc-jp",
  51949: "euc-kr",
  54936: "gb18030",
  65001: "utf-8",
  32768: "macintosh",
  32769: "windows-1252",
};

/** The encoding of a Windows code page, if it is known. */
export function encodingOfCodePage(codePage: number): string | undefined {
  const isIso = codePage > 28590 && codePage < 28607;
  return encodingOf(LABELS[codePage] ?? (isIso ? `iso-8859-${codePage - 28590}` : `cp${codePage}`));
}

export function decodeCodePage(bytes: Buffer, codePage: number): string {
  return decode(bytes, encodingOfCodePage(codePage) ?? "windows-1252");
}
