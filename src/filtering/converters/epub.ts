import { decodeHTML } from "entities/decode";
import { damaged, FilterError } from "../failures.js";
import { describeFrom, type MetadataSources } from "./dublin-core.js";
import type { HtmlPage } from "./html-page.js";
import { rolesOf, TextCollector, type Vocabulary } from "./text-collector.js";
import { resolvePart, type ZipPackage } from "./zip-package.js";

export const EPUB_CONTAINER = "META-INF/container.xml";

const XHTML: Vocabulary = {
  roles: rolesOf({
    block:
      "address article aside blockquote body caption dd details div dl dt figcaption figure footer header hr html " +
      "li main nav ol p pre section summary svg table td text th tr ul",
    heading: "h1 h2 h3 h4 h5 h6",
    // The marks of notes are superscripts, and must not cling to the word before them.
    space: "br img sup",
    skip: "head rp rt script style",
  }),
  decode: (text: string): string => decodeHTML(text),
};

const METADATA: MetadataSources = [
  ["creator", "author"],
  ["date", "date"],
  ["subject", "keywords"],
];

/** Reads the chapters of an EPUB 2 or 3 book, in reading order. */
export async function readEpub(zip: ZipPackage, page: HtmlPage): Promise<void> {
  const container = await zip.elements(EPUB_CONTAINER);
  const packagePart = container.find(({ name }) => name === "rootfile")?.attributes["full-path"];
  if (packagePart === undefined || !zip.has(packagePart)) throw damaged("its list of contents is missing");
  const elements = await zip.elements(packagePart);
  describeFrom(elements, METADATA, page);
  page.describe("date", elements.find(({ attributes }) => attributes.property === "dcterms:modified")?.text ?? "");

  // Fonts are often listed here too, which does no harm.
  const encryption = await zip.elements("META-INF/encryption.xml");
  const locked = new Set(encryption.map(({ attributes }) => resolvePart("", attributes.URI ?? "")));
  const items = new Map(
    elements.filter(({ name }) => name === "item").map(({ attributes }) => [attributes.id, attributes]),
  );
  for (const { name, attributes } of elements) {
    const item = name === "itemref" ? items.get(attributes.idref) : undefined;
    if (item?.href === undefined || !/html|xml/.test(item["media-type"] ?? "html")) continue;
    const part = resolvePart(packagePart, item.href);
    if (locked.has(part)) throw new FilterError("it is encrypted (DRM)");
    await zip.parse(part, new TextCollector(XHTML, page));
  }
}
