import { damaged, FilterError } from "../failures.js";
import type { HtmlPage } from "./html-page.js";
import { XHTML } from "./markup.js";
import { TextCollector } from "./text-collector.js";
import { describeFrom, type MetadataSources, resolvePart, type ZipPackage } from "./zip-package.js";

const METADATA: MetadataSources = [
  ["creator", "author"],
  ["date", "date"],
  ["subject", "keywords"],
];

/** Reads the chapters of an EPUB 2 or 3 book, in reading order. */
export async function readEpub(zip: ZipPackage, page: HtmlPage): Promise<void> {
  const container = await zip.elements("META-INF/container.xml");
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
