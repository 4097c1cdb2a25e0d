import { ForeignFormatError } from "../failures.js";
import type { FilterJob } from "../filter-job.js";
import { EPUB_CONTAINER, readEpub } from "./epub.js";
import type { HtmlPage } from "./html-page.js";
import { readOfficeOpenXml } from "./office-open-xml.js";
import { OPEN_DOCUMENT_MANIFEST, readOpenDocument } from "./open-document.js";
import { ZipPackage } from "./zip-package.js";

export async function readZippedDocument(bytes: Buffer, page: HtmlPage, job: FilterJob): Promise<void> {
  const zip = await ZipPackage.open(bytes, job);
  if (zip.has(EPUB_CONTAINER)) return readEpub(zip, page);
  if (zip.has(OPEN_DOCUMENT_MANIFEST) || zip.has("content.xml")) return readOpenDocument(zip, page);
  if (zip.has("_rels/.rels")) return readOfficeOpenXml(zip, page);
  throw new ForeignFormatError("it is a zip archive, but not an office document or an EPUB");
}
