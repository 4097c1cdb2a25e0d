import type { HtmlPage } from "./html-page.js";
import type { Relationship } from "./relationships.js";
import type { Attributes, XmlHandler, ZipPackage } from "./zip-package.js";

/** What the sheets of an .xlsx share. */
interface Workbook {
  readonly strings: readonly string[];
  /** By style number: whether a number stands for a date. */
  readonly dateStyles: readonly boolean[];
  /** The time of day number 0, in milliseconds. */
  readonly epoch: number;
}

const BUILT_IN_DATE_FORMAT = /^(1[4-7]|22|2[7-9]|3[01]|36|5[0-8])$/;
const DAY_MILLISECONDS = 86_400_000;
/** The day number of the year 10000, where spreadsheets' dates end. */
const END_OF_DAYS = 2_958_466;
const MARGIN = /^(odd|even|first)(Header|Footer)$/;

export async function readWorkbook(zip: ZipPackage, main: string, links: readonly Relationship[]): Promise<Workbook> {
  const stringsPart = links.find(({ type }) => type === "sharedStrings")?.part;
  const stylesPart = links.find(({ type }) => type === "styles")?.part;
  const strings: string[] = [];
  if (stringsPart !== undefined) {
    await zip.parse(
      stringsPart,
      textGatherer(
        (name) => name === "si",
        (text) => strings.push(text),
      ),
    );
  }
  const from1904 = (await zip.elements(main)).some(({ attributes }) => /^(1|true)$/.test(attributes.date1904 ?? ""));
  return {
    strings,
    dateStyles: stylesPart === undefined ? [] : await readDateStyles(zip, stylesPart),
    epoch: from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30),
  };
}

/** Adds each cell of a sheet as a block of its own, and then the sheet's headers and footers. */
export function worksheetHandler(workbook: Workbook, page: HtmlPage): XmlHandler {
  return textGatherer(
    (name) => name === "c" || MARGIN.test(name),
    (text, name, attributes) => page.addBlock(name === "c" ? cellText(text, attributes, workbook) : marginText(text)),
  );
}

/** Gathers the values and runs inside each wanted element, without formulas and phonetic guides. */
function textGatherer(
  isWanted: (name: string) => boolean,
  take: (text: string, name: string, attributes: Attributes) => void,
): XmlHandler {
  let wantedAttributes: Attributes = {};
  let gathered = "";
  let inText = false;
  let inGuide = false;
  return {
    open(name: string, attributes: Attributes): void {
      if (isWanted(name)) {
        wantedAttributes = attributes;
        gathered = "";
      }
      if (name === "rPh") inGuide = true;
      inText = !inGuide && (name === "t" || name === "v" || MARGIN.test(name));
    },
    text(text: string): void {
      if (inText) gathered += text;
    },
    close(name: string): void {
      inText = false;
      if (name === "rPh") inGuide = false;
      else if (isWanted(name)) take(unescapeCharacters(gathered), name, wantedAttributes);
    },
  };
}

async function readDateStyles(zip: ZipPackage, part: string): Promise<boolean[]> {
  const codes = new Map<string | undefined, string>();
  const styles: boolean[] = [];
  let inCellStyles = false;
  await zip.parse(part, {
    open(name: string, { numFmtId = "0", formatCode = "" }: Attributes): void {
      if (name === "numFmt") codes.set(numFmtId, formatCode.slice(0, 255));
      else if (name === "cellXfs") inCellStyles = true;
      else if (name === "xf" && inCellStyles) {
        const symbols = codes.get(numFmtId)?.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, "");
        styles.push(symbols === undefined ? BUILT_IN_DATE_FORMAT.test(numFmtId) : /[dy]/i.test(symbols));
      }
    },
    close(name: string): void {
      if (name === "cellXfs") inCellStyles = false;
    },
  });
  return styles;
}

function cellText(value: string, { t: type = "n", s: style = "0" }: Attributes, workbook: Workbook): string {
  if (value === "" || type === "e") return "";
  if (type === "s") return workbook.strings[Number(value)] ?? "";
  if (type === "b") return value === "0" ? "FALSE" : "TRUE";
  const number = Number(value);
  if (type !== "n" || !Number.isFinite(number)) return value;
  if (workbook.dateStyles[Number(style)] && number >= 0 && number < END_OF_DAYS) {
    return new Date(workbook.epoch + number * DAY_MILLISECONDS).toISOString().slice(0, 10);
  }
  // Files hold 17 digits and spreadsheets show 15: 1.1000000000000001 is the user's 1.1.
  return Number.isInteger(number) ? value : String(Number(number.toPrecision(15)));
}

/** Codes for sections and fields part words; those for fonts, sizes and colours do not. */
export function marginText(text: string): string {
  return text.replace(/&("[^"]*"|\d+|K[\w+-]{6}|.)/g, (_, code: string) => {
    if (code === "&") return "&";
    return /^[LCRPNDTAFZG]$/.test(code) ? " " : "";
  });
}

/** Excel writes a carriage return as `_x000D_`. */
function unescapeCharacters(text: string): string {
  return text.replace(/_x([\dA-F]{4})_/g, (_, digits: string) => String.fromCharCode(Number.parseInt(digits, 16)));
}
