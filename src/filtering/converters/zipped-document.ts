import { posix } from "node:path";
import type { ZipReader } from "../containers/zip.js";
import type { Conversion } from "./conversion.js";
import { readEpub } from "./epub.js";
import { readOfficeOpenXml } from "./office-open-xml.js";
import { readOpenDocument } from "./open-document.js";
import { ZipPackage } from "./zip-package.js";

/** Where Office and OpenDocument keep embedded files. An embedded OpenDocument is a folder. */
const EMBEDDED_FILE = /^(word|xl|ppt)\/embeddings\/[^/]+$|^Object ?\d+$/i;
const EMBEDDED_OPEN_DOCUMENT = /^(.+\/)content\.xml$/;
/** A piece of HTML, RTF or another document that Word merges in when it opens the file. */
const MERGED_FILE = /^word\/[^/]+\.(x?html?|mht|rtf|docx|txt|dat)$/i;

export async function readZippedDocument(reader: ZipReader, conversion: Conversion): Promise<void> {
  const { page } = conversion;
  const zip = new ZipPackage(reader, conversion.maxBytes);
  if (reader.kind === "epub") return readEpub(zip, page);
  await (reader.kind === "open-document" ? readOpenDocument(zip, page) : readOfficeOpenXml(zip, page));
  for (const part of zip.parts) {
    const folder = reader.kind === "open-document" ? EMBEDDED_OPEN_DOCUMENT.exec(part)?.[1] : undefined;
    if (folder !== undefined) await conversion.embedPart("", () => readOpenDocument(zip, page, folder));
    if (!EMBEDDED_FILE.test(part) && !MERGED_FILE.test(part)) continue;
    // Office makes these names up, so they are no text of the document.
    await conversion.embedPart("", async () =>
      conversion.embed({ path: posix.extname(part), bytes: await zip.bytes(part) }),
    );
  }
}
