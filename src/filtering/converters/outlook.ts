// Outlook's own formats: the .msg file, and the winmail.dat that it attaches to mail (TNEF).
import { isAscii, isUtf8 } from "node:buffer";
import { decompressRTF } from "@kenjiuno/decompressrtf";
import msgreader, { type FieldsData } from "@kenjiuno/msgreader";
import { detectEncoding } from "../../decoding/detect-encoding.js";
import { damaged } from "../failures.js";
import { encodingOfCodePage } from "./code-pages.js";
import { bufferOf, type Conversion, type Input } from "./conversion.js";
import { addPlainText, readMail } from "./mail.js";
import { addHtml } from "./markup.js";
import { readRtf } from "./rtf.js";

type Reader = InstanceType<typeof msgreader.default>;

/** What an appointment or a contact has in place of a body. */
const DETAILS = [
  "apptLocation",
  "name",
  "title",
  "companyName",
  "departmentName",
  "email1EmailAddress",
  "businessTelephoneNumber",
  "homeTelephoneNumber",
  "mobileTelephoneNumber",
  "postalAddress",
] as const;

function open(bytes: Buffer, ansiEncoding: string): [Reader, FieldsData] {
  const reader = new msgreader.default(new Uint8Array(bytes).buffer);
  reader.parserConfig = { ansiEncoding };
  const message = reader.getFileData();
  if (message.error !== undefined) throw damaged(message.error);
  return [reader, message];
}

export async function readOutlookMessage({ bytes }: Input, conversion: Conversion): Promise<void> {
  let [reader, message] = open(bytes, "latin1");
  // Before Outlook 2003 the strings are bytes, in a code page that the message names in one of them, or not at all.
  const isUnicode = bytes.includes(Buffer.from("__substg1.0_001A001F", "utf16le"));
  if (!isUnicode) [reader, message] = open(bytes, ansiEncodingOf(message));
  await addMessage(message, reader, conversion);
}

function ansiEncodingOf({ messageCodepage, subject = "", body = "", senderName = "" }: FieldsData): string {
  const stated = messageCodepage === undefined ? undefined : encodingOfCodePage(messageCodepage);
  if (stated !== undefined) return stated;
  const sample = Buffer.from(`${subject}\n${senderName}\n${body}`, "latin1");
  return isUtf8(sample) && !isAscii(sample) ? "utf-8" : detectEncoding(sample);
}

/** Inside Exchange an address is a directory name, which no one would search for. */
function addressOf(name = "", ...addresses: (string | undefined)[]): string {
  const address = addresses.find((candidate) => candidate?.includes("@"));
  return address === undefined || address === name ? name : `${name} <${address}>`;
}

async function addMessage(message: FieldsData, reader: Reader, conversion: Conversion): Promise<void> {
  const { page } = conversion;
  page.describe("title", message.subject ?? "");
  page.describe("author", addressOf(message.senderName, message.senderSmtpAddress, message.senderEmail));
  for (const { name, smtpAddress, email } of message.recipients ?? [])
    page.describe("to", addressOf(name, smtpAddress, email));
  const time = new Date(message.clientSubmitTime ?? message.messageDeliveryTime ?? message.creationTime ?? Number.NaN);
  page.describe("date", time.toJSON() ?? "");
  for (const detail of DETAILS) page.addBlock(message[detail] ?? "");
  await addBody(message, conversion);

  for (const attachment of message.attachments ?? []) {
    const { innerMsgContentFields: inner, attachMimeTag: mediaType, dataId } = attachment;
    const path = attachment.fileName ?? attachment.fileNameShort ?? attachment.name ?? "";
    const isInlinePicture = attachment.pidContentId !== undefined && mediaType?.startsWith("image/");
    if (inner !== undefined) await conversion.embedPart(path, () => addMessage(inner, reader, conversion));
    else if (dataId !== undefined && !isInlinePicture) {
      const bytes = bufferOf(reader.getAttachment(attachment).content);
      // A signed message is kept whole, as MIME, in its one attachment.
      if (mediaType === "multipart/signed") await conversion.embedPart("", () => readMail({ path, bytes }, conversion));
      else await conversion.embed({ path, bytes, mediaType });
    }
  }
}

/** Adds the first body that the message has: plain text, HTML or RTF. They hold the same words. */
async function addBody(message: FieldsData, conversion: Conversion): Promise<void> {
  const { body, bodyHtml, html, compressedRtf, internetCodepage } = message;
  if (body?.trim()) await addPlainText(body, conversion);
  else if (bodyHtml) addHtml(bodyHtml, conversion.page);
  else if (html) {
    addHtml(conversion.textOf(html, encodingOfCodePage(internetCodepage ?? 0), "html"), conversion.page);
  } else if (compressedRtf) await addCompressedRtf(compressedRtf, conversion);
}

function addCompressedRtf(compressed: Uint8Array, conversion: Conversion): Promise<void> {
  return readRtf({ path: "", bytes: Buffer.from(decompressRTF([...compressed])) }, conversion);
}

const Attribute = { body: 0x800c, fileData: 0x800f, fileName: 0x8010, newFile: 0x9002, properties: 0x9003 } as const;
const TNEF_HEADER_BYTES = 6;
const ATTRIBUTE_HEADER_BYTES = 9;
/** The tags of the properties that hold the body as compressed RTF and as HTML, each followed by a count of 1. */
const RTF_BODY = Buffer.from("0201091001000000", "hex");
const HTML_BODY = Buffer.from("0201131001000000", "hex");

/** By MS-OXTNEF: a list of attributes, each with a level, a kind, a length, data and a checksum. */
export async function readTnef({ bytes }: Input, conversion: Conversion): Promise<void> {
  const files: { path: string; bytes?: Buffer }[] = [];
  for (let offset = TNEF_HEADER_BYTES; offset + ATTRIBUTE_HEADER_BYTES <= bytes.length; ) {
    const kind = bytes.readUInt16LE(offset + 1);
    const start = offset + ATTRIBUTE_HEADER_BYTES;
    const data = bytes.subarray(start, start + bytes.readUInt32LE(offset + 5));
    const file = files.at(-1);
    offset = start + data.length + 2;
    if (kind === Attribute.newFile) files.push({ path: "" });
    else if (kind === Attribute.fileName && file) file.path = conversion.textOf(data.subarray(0, -1));
    else if (kind === Attribute.fileData && file) file.bytes = data;
    else if (kind === Attribute.body) await addPlainText(conversion.textOf(data.subarray(0, -1)), conversion);
    else if (kind === Attribute.properties) {
      await addBody(
        { dataType: "msg", html: valueAfter(HTML_BODY, data), compressedRtf: valueAfter(RTF_BODY, data) },
        conversion,
      );
    }
  }
  for (const { path, bytes: content } of files) if (content) await conversion.embed({ path, bytes: content });
}

function valueAfter(tag: Buffer, properties: Buffer): Buffer | undefined {
  const start = properties.indexOf(tag) + tag.length + 4;
  if (start < tag.length + 4 || start > properties.length) return undefined;
  return properties.subarray(start, start + properties.readUInt32LE(start - 4));
}
