import { encrypted } from "../failures.js";
import type { Conversion, Input } from "./conversion.js";
import type { HtmlPage } from "./html-page.js";
import { rolesOf, TextCollector, type Vocabulary } from "./text-collector.js";
import {
  type Attributes,
  createXmlParser,
  describeFrom,
  elementLister,
  type MetadataSources,
  type XmlElement,
  type XmlHandler,
  type ZipPackage,
} from "./zip-package.js";

const VOCABULARY: Vocabulary = {
  roles: rolesOf({
    block: "p title desc body header footer",
    heading: "h",
    aside: "note annotation frame custom-shape g",
    space: "s tab line-break",
    skip:
      "automatic-styles scripts binary-data tracked-changes note-citation ruby-text creator creator-initials " +
      "date-string page-number page-count sheet-name table-of-content-source",
  }),
};

/** Of styles.xml, only these hold text of the document's own. */
const MARGINS = /^(header|footer)(-left|-first)?$/;

/** Reads .odt, .ods, .odp and .odg, and their templates. An embedded document has a `folder`. */
export async function readOpenDocument(zip: ZipPackage, page: HtmlPage, folder = ""): Promise<void> {
  const manifest = await zip.elements("META-INF/manifest.xml");
  if (manifest.some(({ name }) => name === "encryption-data")) throw encrypted();

  describe(await zip.elements(`${folder}meta.xml`), page);
  await zip.parse(`${folder}content.xml`, contentHandler(page));
  if (zip.has(`${folder}styles.xml`)) await zip.parse(`${folder}styles.xml`, marginHandler(page));
}

/** Reads .fodt, .fods and .fodp, which hold the same parts as the sections of one XML file. */
export function readFlatOpenDocument({ bytes, charset }: Input, { page, textOf }: Conversion): void {
  const metadata: XmlElement[] = [];
  const sections = new Map([
    ["meta", elementLister(metadata, "its metadata")],
    ["master-styles", marginHandler(page)],
    ["body", contentHandler(page)],
  ]);
  let section: XmlHandler | undefined;
  let depth = 0;
  createXmlParser({
    open(name: string, attributes: Attributes): void {
      if (++depth === 2) section = sections.get(name);
      section?.open?.(name, attributes);
    },
    text: (text: string): void => section?.text?.(text),
    close(name: string): void {
      section?.close?.(name);
      if (--depth === 1) section = undefined;
    },
  }).end(textOf(bytes, charset, "xml"));
  describe(metadata, page);
}

function describe(metadata: readonly XmlElement[], page: HtmlPage): void {
  // `creator` is whoever saved the file last.
  const hasAuthor = metadata.some(({ name, text }) => name === "initial-creator" && text !== "");
  const sources: MetadataSources = [
    [hasAuthor ? "initial-creator" : "creator", "author"],
    ["creation-date", "date"],
    ["date", "date"],
    ["subject", "subject"],
    ["keyword", "keywords"],
  ];
  describeFrom(metadata, sources, page);
}

/** Adds the names of sheets, and leaves out the times of comments, whose element shares its name with a date field. */
function contentHandler(page: HtmlPage): XmlHandler {
  const collector = new TextCollector(VOCABULARY, page);
  const path: string[] = [];
  return {
    open(name: string, attributes: Attributes): void {
      if (name === "table" && path.at(-1) === "spreadsheet") page.addBlock(attributes["table:name"] ?? "", "h2");
      path.push(name);
      collector.open(name, attributes);
    },
    text(text: string): void {
      if (path.at(-2) !== "annotation" || path.at(-1) !== "date") collector.text(text);
    },
    close(name: string): void {
      path.pop();
      collector.close(name);
    },
  };
}

function marginHandler(page: HtmlPage): XmlHandler {
  const collector = new TextCollector(VOCABULARY, page);
  let depth = 0;
  return {
    open(name: string, attributes: Attributes): void {
      if (depth > 0 || (MARGINS.test(name) && attributes["style:display"] !== "false")) depth++;
      if (depth > 0) collector.open(name, attributes);
    },
    text(text: string): void {
      if (depth > 1) collector.text(text);
    },
    close(name: string): void {
      if (depth === 0) return;
      depth--;
      collector.close(name);
    },
  };
}
