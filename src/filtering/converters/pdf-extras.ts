// The notes and attached files of a PDF, which pdftotext leaves out. PDF.js reads them, for the few files that have any.
import { constants, inflateSync } from "node:zlib";
import { bufferOf, type Input } from "./conversion.js";

export interface PdfExtras {
  /** By page, from 0. */
  readonly notes: readonly (readonly string[])[];
  readonly files: readonly Input[];
}

interface Attachment {
  readonly filename: string;
  readonly content?: Uint8Array | null;
}

interface Annotation {
  readonly subtype?: string;
  readonly contentsObj?: { readonly str: string };
  readonly richText?: { readonly str: string };
  readonly file?: Attachment;
}

const NOTE_KINDS =
  "Text|FreeText|Highlight|Underline|Squiggly|StrikeOut|Caret|Stamp|Ink|Line|Square|Circle|Polygon|PolyLine|FileAttachment";
const IS_NOTE = new RegExp(`^(${NOTE_KINDS})$`);
const MENTIONS_EXTRAS = new RegExp(`^/(Subtype\\s*/(${NOTE_KINDS})|EF)(?![\\w+#-])`);

function* placesOf(text: string, bytes: Buffer): Generator<number> {
  for (let place = bytes.indexOf(text); place >= 0; place = bytes.indexOf(text, place + 1)) yield place;
}

function mentionsExtras(bytes: Buffer): boolean {
  for (const key of ["/Subtype", "/EF"]) {
    for (const place of placesOf(key, bytes)) {
      if (MENTIONS_EXTRAS.test(bytes.toString("latin1", place, place + 40))) return true;
    }
  }
  return false;
}

/** A quick look, also into the streams that hold compressed objects. One that cannot be unpacked may hold anything. */
export function mayHaveExtras(bytes: Buffer, maxOutputLength: number): boolean {
  if (mentionsExtras(bytes)) return true;
  for (const place of placesOf("/ObjStm", bytes)) {
    let start = bytes.indexOf("stream", place) + "stream".length;
    while (bytes[start] === 0x0d || bytes[start] === 0x0a) start++;
    try {
      const options = { maxOutputLength, finishFlush: constants.Z_SYNC_FLUSH };
      if (mentionsExtras(inflateSync(bytes.subarray(start), options))) return true;
    } catch {
      return true;
    }
  }
  return false;
}

export async function readExtras(bytes: Buffer): Promise<PdfExtras> {
  const { getDocumentProxy } = await import("unpdf");
  // PDF.js takes over the memory that it is given.
  const pdf = await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0 });
  try {
    const attachments: Attachment[] = Object.values((await pdf.getAttachments()) ?? {});
    const notes: string[][] = [];
    for (let number = 1; number <= pdf.numPages; number++) {
      const annotations: Annotation[] = await (await pdf.getPage(number)).getAnnotations({ intent: "any" });
      const own = annotations.filter(({ subtype = "" }) => IS_NOTE.test(subtype));
      notes.push(own.map(({ contentsObj, richText }) => contentsObj?.str || (richText?.str ?? "")));
      attachments.push(...own.flatMap(({ file }) => file ?? []));
    }
    const files = attachments.flatMap(({ filename, content }) =>
      content ? { path: filename, bytes: bufferOf(content) } : [],
    );
    return { notes, files };
  } finally {
    await pdf.loadingTask.destroy();
  }
}
