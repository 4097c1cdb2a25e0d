import { damaged, FilterError, ForeignFormatError } from "../failures.js";
import type { Conversion, Input } from "./conversion.js";
import type { HtmlPage } from "./html-page.js";
import { rolesOf, TextCollector, type Vocabulary } from "./text-collector.js";
import { readWorkbook, worksheetHandler } from "./worksheet.js";
import {
  type Attributes,
  createXmlParser,
  describeFrom,
  type MetadataSources,
  type Relationship,
  relationshipIdOf,
  relationshipsOf,
  type ZipPackage,
} from "./zip-package.js";

const VOCABULARY: Vocabulary = {
  roles: rolesOf({
    block: "p comment cm",
    aside: "txbxContent",
    text: "t text",
    space: "br cr tab ptab",
    hyphen: "noBreakHyphen",
    // A Fallback repeats its Choice; a fld is a slide's number or today's date.
    skip: "Fallback del moveFrom rt rPh fld",
  }),
  marksText: true,
  marksHeading: (name: string, attributes: Attributes): boolean =>
    name === "pStyle" && /^(heading|title)/i.test(attributes["w:val"] ?? ""),
};

const METADATA: MetadataSources = [
  ["creator", "author"],
  ["created", "date"],
  ["modified", "date"],
  ["subject", "subject"],
  ["keywords", "keywords"],
];

/** The linked parts that hold the author's text, as layouts, masters and themes do not. */
const ATTACHED_TEXT = /^(header|footer|footnotes|endnotes|comments|notesSlide|drawing|chart|diagramData)$/;

/** Reads .docx, .xlsx and .pptx, with their macro and template forms. */
export async function readOfficeOpenXml(zip: ZipPackage, page: HtmlPage): Promise<void> {
  const topLinks = await relationshipsOf(zip, "");
  const main = topLinks.find(({ type }) => type === "officeDocument")?.part;
  const isOtherPackage = topLinks.some(({ type }) => type === "fixedrepresentation" || type === "document");
  if (main === undefined && isOtherPackage)
    throw new ForeignFormatError("it is an XPS or Visio file, which is not read");
  if (main === undefined) throw damaged("its main part is missing");
  if (main.endsWith(".bin")) throw new FilterError("binary workbooks (.xlsb) cannot be converted; save it as .xlsx");
  const properties = topLinks.find(({ type }) => type === "core-properties")?.part ?? "docProps/core.xml";
  describeFrom(await zip.elements(properties), METADATA, page);

  const seen = new Set<string>();
  async function readAttached(part: string): Promise<void> {
    for (const link of await relationshipsOf(zip, part)) {
      if (ATTACHED_TEXT.test(link.type) && !seen.has(link.part)) await readText(link.part);
    }
  }
  async function readText(part: string): Promise<void> {
    seen.add(part);
    await zip.parse(part, new TextCollector(VOCABULARY, page));
    await readAttached(part);
  }

  const links = await relationshipsOf(zip, main);
  if (links.some(({ type }) => type === "worksheet")) {
    const workbook = await readWorkbook(zip, main, links);
    for (const { part, title } of await listedParts(zip, main, "sheet", links)) {
      page.addBlock(title, "h2");
      await zip.parse(part, worksheetHandler(workbook, page));
      await readAttached(part);
    }
  } else if (links.some(({ type }) => type === "slide")) {
    for (const { part } of await listedParts(zip, main, "sldId", links)) await readText(part);
  } else {
    await readText(main);
  }
}

/** Word's single XML file, from 2003 on. Report generators often write it under the name .doc. */
export function readWordXml({ bytes, charset }: Input, { page, textOf }: Conversion): void {
  const roles = new Map([...VOCABULARY.roles, ...rolesOf({ aside: "footnote endnote" })]);
  createXmlParser(new TextCollector({ ...VOCABULARY, roles }, page)).end(textOf(bytes, charset, "xml"));
}

/** The sheets or slides that the main part lists, in its order. */
async function listedParts(
  zip: ZipPackage,
  main: string,
  elementName: string,
  links: readonly Relationship[],
): Promise<{ part: string; title: string }[]> {
  const parts = new Map(links.map(({ id, part }) => [id, part]));
  return (await zip.elements(main)).flatMap(({ name, attributes }) => {
    const part = name === elementName ? parts.get(relationshipIdOf(attributes) ?? "") : undefined;
    return part === undefined ? [] : [{ part, title: attributes.name ?? "" }];
  });
}
