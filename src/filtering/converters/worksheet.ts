import { dateText, isDateFormat, marginText, numberText } from "./cell-values.js";
import type { HtmlPage } from "./html-page.js";
import type { Attributes, Relationship, XmlHandler, ZipPackage } from "./zip-package.js";

/** What the sheets of an .xlsx share. */
interface Workbook {
  readonly strings: readonly string[];
  /** By style number: whether a number stands for a date. */
  readonly dateStyles: readonly boolean[];
  readonly from1904: boolean;
}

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
    from1904,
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
      if (name === "numFmt") codes.set(numFmtId, formatCode);
      else if (name === "cellXfs") inCellStyles = true;
      else if (name === "xf" && inCellStyles) {
        styles.push(isDateFormat(Number(numFmtId), codes.get(numFmtId)));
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
  const date = workbook.dateStyles[Number(style)] ? dateText(number, workbook.from1904) : undefined;
  return date ?? (Number.isInteger(number) ? value : numberText(number));
}

/** Excel writes a carriage return as `_x000D_`. */
function unescapeCharacters(text: string): string {
  return text.replace(/_x([\dA-F]{4})_/g, (_, digits: string) => String.fromCharCode(Number.parseInt(digits, 16)));
}
