// Internet mail, and the web pages that browsers save in its format (MHT).
import { isAscii, isUtf8 } from "node:buffer";
import { buffer } from "node:stream/consumers";
import mailsplit, { type SplitterChunk } from "@zone-eu/mailsplit";
import libmime from "libmime";
import { markedEncoding, unmarkedUtf16 } from "../../decoding/wide-text.js";
import { decode, encodingOf } from "../../model/encodings.js";
import { damaged } from "../failures.js";
import { HEAD_BYTES, isPostmark, startsWithMailHeaders } from "../formats.js";
import type { Conversion, Input } from "./conversion.js";
import { HtmlPage } from "./html-page.js";
import { addHtml } from "./markup.js";

type MimeNode = Extract<SplitterChunk, { type: "node" }>;

interface Part {
  readonly node: MimeNode;
  readonly chunks: Buffer[];
  readonly children: Part[];
}

const MAX_PARTS = 10_000;
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
/** Signatures, keys, the headers of a bounced message, and Mac resource forks. */
const WITHOUT_TEXT = /^application\/((x-)?pkcs7-signature|pgp-signature|pgp-keys|applefile)$|^text\/rfc822-headers$/;
const ENCRYPTED = /^(multipart\/encrypted|application\/(x-)?pkcs7-mime)$/;
/** The pictures, styles, scripts and fonts of an HTML body. */
const RESOURCE = /^(image|font|audio|video)\/|^text\/css$|script$|font|^application\/(x-mso|vnd\.ms-officetheme)$/;
const CARD = /^text\/(calendar|(x-)?vcard|x-vcalendar|directory)$/;
const ENCODED_WORD = /=\?([^?*\s]+)(?:\*[\w-]+)?\?([bq])\?([^?]*)\?=(?:\s+(?==\?))?/gi;
const PGP_MESSAGE = /^-----BEGIN PGP MESSAGE-----[\s\S]*?^-----END PGP MESSAGE-----/gm;
const PGP_SIGNATURE = /^-----BEGIN PGP SIGNATURE-----[\s\S]*?^-----END PGP SIGNATURE-----/gm;
const UUENCODED = /^begin [0-7]{3,4} (.+)\r?\n((?:[ -`]*\r?\n)+?)end\r?$/gm;

export async function readMail(input: Input, conversion: Conversion): Promise<void> {
  const { page } = conversion;
  const [message, further] = firstMessageOf(normalised(input.bytes, conversion));
  const root = await splitMessage(Buffer.from(withEmptyLine(message), "latin1"));
  const lines = root.node.headers ? root.node.headers.getList() : [];
  // Older programs put bytes of the body's encoding straight into the headers.
  const charset = [root, ...root.children].find(({ node }) => node.charset)?.node.charset;
  const header = (name: string): string => {
    const line = lines.find(({ key }) => key === name)?.line ?? "";
    const raw = decodeText(Buffer.from(line.slice(line.indexOf(":") + 1), "latin1"), charset, conversion);
    return decodeWords(raw.replace(/\r?\n/g, "").trim(), conversion);
  };
  page.describe("title", header("subject"));
  // A browser gives a saved page a sender such as <Saved by Blink>.
  const sender = header("from") || header("sender");
  if (!/^"?<[^@]*>"?$|^"?Saved by/i.test(sender)) page.describe("author", withoutQuotes(sender));
  for (const name of ["to", "cc", "bcc", "newsgroups"]) page.describe("to", withoutQuotes(header(name)));
  page.describe("date", isoDayOf(header("date")));
  page.describe("keywords", header("keywords"));
  await addPart(root, conversion, header("subject") === "");
  if (further !== "") await conversion.embed({ path: ".mbox", bytes: Buffer.from(further, "latin1") });
}

/** Undoes what an editor or a mail program did to the file as a whole. The result has a character for each byte. */
function normalised(bytes: Buffer, { textOf }: Conversion): string {
  const isWide = (markedEncoding(bytes) ?? unmarkedUtf16(bytes) ?? "utf-8") !== "utf-8";
  let text = (isWide ? Buffer.from(textOf(bytes)) : bytes).toString("latin1").replace(/^(\xef\xbb\xbf)?\s*/, "");
  // Apple's .emlx starts with the length of the message, and ends with settings.
  const [lengthLine, length] = /^(\d+) *\r?\n/.exec(text) ?? [];
  if (lengthLine !== undefined) text = text.slice(lengthLine.length, lengthLine.length + Number(length));
  return text.includes("\n") ? text : text.replaceAll("\r", "\n");
}

/** Drops a postmark or a banner before the headers. If the file is really a mailbox, the rest of it comes second. */
function firstMessageOf(text: string): [message: string, further: string] {
  const rest = text.slice(text.indexOf("\n") + 1);
  if (!text.startsWith("From ")) {
    const hasBanner =
      !/^[!-9;-~]+[ \t]*:/.test(text) && startsWithMailHeaders(rest.slice(0, HEAD_BYTES).split(/\r?\n/));
    return [hasBanner ? rest : text, ""];
  }
  for (const { 1: line, 2: nextLine, index } of rest.matchAll(/(?<=\n\r?\n)(From .*)\r?\n(\S+:)/g)) {
    if (isPostmark(line, nextLine)) return [rest.slice(0, index), rest.slice(index)];
  }
  return [rest, ""];
}

/** The first line that is no header starts the body, even where the empty line before it is missing. */
function withEmptyLine(text: string): string {
  if (!/^[!-9;-~]+[ \t]*:/.test(text)) return `\n${text}`;
  const end = text.search(/\n(?![ \t]|[!-9;-~]+[ \t]*:)/) + 1;
  const rest = text.slice(end, end + 1000);
  // If a header follows closely, this line is only the badly folded end of another.
  const isBadFold = /^(.+\r?\n){1,4}(content-|subject:|mime-)/i.test(rest);
  return end === 0 || /^\r*\n/.test(rest) || isBadFold ? text : `${text.slice(0, end)}\n${text.slice(end)}`;
}

async function splitMessage(bytes: Buffer): Promise<Part> {
  const splitter = new mailsplit.Splitter({ ignoreEmbedded: true, maxChildNodes: MAX_PARTS });
  const parts = new Map<MimeNode | false, Part>();
  splitter.end(bytes);
  try {
    for await (const chunk of splitter as AsyncIterable<SplitterChunk>) {
      if (chunk.type === "node") {
        const part = { node: chunk, chunks: [], children: [] };
        parts.get(chunk.parentNode)?.children.push(part);
        parts.set(chunk, part);
      } else if (chunk.type === "body" || chunk.node.multipart) parts.get(chunk.node)?.chunks.push(chunk.value);
    }
  } catch (error) {
    throw damaged(error);
  }
  const [root] = parts.values();
  if (root === undefined) throw damaged("it holds no message");
  return root;
}

async function contentOf({ node, chunks }: Part): Promise<Buffer> {
  const bytes = Buffer.concat(chunks);
  // Some programs quote the name of the encoding, or add a semicolon.
  node.encoding = /[\w-]+/.exec(node.encoding || "")?.[0] ?? "";
  const [uuencoded] = /^(x-)?uue/.test(node.encoding) ? bytes.toString("latin1").matchAll(UUENCODED) : [];
  return uuencoded ? uudecode(uuencoded[2]) : buffer(node.getDecoder().end(bytes));
}

function decodeText(
  bytes: Buffer,
  charset: string | false | undefined,
  { textOf, warn }: Conversion,
  format?: "html",
): string {
  const label = charset || undefined;
  // Mail that is valid UTF-8 nearly always is UTF-8, whatever its label says.
  if (!isAscii(bytes)) return textOf(bytes, isUtf8(bytes) && !bytes.includes(0) ? "utf-8" : label, format);
  // These encodings were made for mail, and look like ASCII.
  if (/utf-?7$/i.test(label ?? "")) return decode(bytes, "utf-7");
  if (/^hz/i.test(label ?? "")) return decodeHz(bytes);
  if (label && !encodingOf(label) && bytes.includes("\x1b$")) warn(`its charset ${label.slice(0, 40)} is not known`);
  return textOf(bytes, label, format);
}

/** libmime knows fewer charsets than `decodeText`, and believes a wrong one. Words that it garbles are decoded here. */
function decodeWords(header: string, conversion: Conversion): string {
  const text = libmime.decodeWords(header);
  if (!text.includes("\ufffd") && !/=\?(utf-?7|hz|iso-2022-kr)/i.test(header)) return text;
  return header.replace(ENCODED_WORD, (_, charset: string, kind: string, data: string) => {
    const isBase64 = kind.toLowerCase() === "b";
    const unquoted = data
      .replaceAll("_", " ")
      .replace(/=([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
    return decodeText(isBase64 ? Buffer.from(data, "base64") : Buffer.from(unquoted, "latin1"), charset, conversion);
  });
}

/** HZ (RFC 1843) is GB 2312 without the high bits, between `~{` and `~}`. */
function decodeHz(bytes: Buffer): string {
  return bytes.toString("latin1").replace(/~\{((?:[!-}][!-~])*)(?:~\})?|~\r?\n|~(~)/g, (_, run = "", tilde = "") => {
    return tilde || decode(Buffer.from(Buffer.from(run).map((byte) => byte | 0x80)), "gbk");
  });
}

/** A multipart whose header gives no boundary, or a wrong one, is split at the one that its body uses. */
async function repaired(part: Part): Promise<Part> {
  const { node, chunks, children } = part;
  if (!node.multipart || children.length > 0) return part;
  const body = Buffer.concat(chunks);
  const boundary = /^--([^\s"]+)\r?\ncontent-/im.exec(body.toString("latin1"))?.[1];
  if (boundary === undefined) return part;
  const header = `Content-Type: ${node.contentType}; boundary="${boundary}"\n\n`;
  return splitMessage(Buffer.concat([Buffer.from(header, "latin1"), body]));
}

async function addPart(given: Part, conversion: Conversion, needsTitle: boolean): Promise<void> {
  const part = given.node.parentNode ? given : await repaired(given);
  const { node, children } = part;
  const type = node.contentType || "text/plain";
  const parent = node.parentNode ? node.parentNode.multipart : false;
  if (ENCRYPTED.test(type)) return conversion.warn("its body is encrypted, or signed in a form that hides it");
  if (children.length > 0) {
    if (node.multipart === "alternative") return addAlternatives(children, conversion, needsTitle);
    for (const child of children) await addPart(child, conversion, needsTitle);
    return;
  }
  const isAttached = node.disposition === "attachment";
  if (WITHOUT_TEXT.test(type) || (parent === "related" && !isAttached && RESOURCE.test(type))) return;
  const bytes = await contentOf(part);
  const isInDigest = parent === "digest" && node.headers && !node.headers.hasHeader("content-type");
  if (CARD.test(type)) return conversion.page.addParagraphs(unfolded(decodeText(bytes, node.charset, conversion)));
  const isFile = node.filename && !(parent === "related" && type === "text/html" && !isAttached);
  // A multipart whose boundary never comes is read as the text that it holds.
  const isBody = !isFile && !isInDigest && (/^text(\/(plain|html|enriched))?$/.test(type) || node.multipart);
  if (!isBody) {
    if (parent === "related" && !isAttached && type === "application/octet-stream" && !node.filename) return;
    const mediaType = isInDigest ? "message/rfc822" : type;
    return conversion.embed({ path: node.filename || "", bytes, mediaType, charset: node.charset || undefined });
  }
  const isUntyped = node.headers && !node.headers.hasHeader("content-type");
  if (type === "text/enriched") addHtml(enrichedAsHtml(decodeText(bytes, node.charset, conversion)), conversion.page);
  else if (type === "text/html" || (isUntyped && /^\s*<(!doctype )?html/i.test(bytes.toString("latin1", 0, 100)))) {
    const title = addHtml(decodeText(bytes, node.charset, conversion, "html"), conversion.page);
    if (needsTitle) conversion.page.describe("title", title);
  } else await addPlainText(plainTextOf(node, bytes, conversion), conversion);
}

/** The lines of a calendar entry or an address card (RFC 5545, RFC 6350), which are folded even inside words. */
function unfolded(card: string): string {
  return card
    .replace(/\r?\n[ \t]/g, "")
    .replace(/^(BEGIN|END|PHOTO|LOGO|ATTACH|X-ALT-DESC)[:;].*/gm, "")
    .replace(/\n|\\n/gi, "\n\n");
}

/** text/enriched (RFC 1896) has tags like HTML's, but doubles a literal `<`, and has settings between tags. */
function enrichedAsHtml(text: string): string {
  return text.replaceAll("<<", "&lt;").replace(/<param>[^<]*<\/param>/gi, "");
}

function plainTextOf({ charset, flowed, delSp }: MimeNode, bytes: Buffer, conversion: Conversion): string {
  const text = decodeText(bytes, charset, conversion);
  return flowed ? libmime.decodeFlowed(text, delSp) : text;
}

/** Adds a multipart/alternative. Of its plain text, only what the HTML lacks is added, so that no word counts twice. */
async function addAlternatives(forms: readonly Part[], conversion: Conversion, needsTitle: boolean): Promise<void> {
  const plain = forms.length > 1 ? forms.find(({ node }) => node.contentType === "text/plain") : undefined;
  for (const form of forms) if (form !== plain) await addPart(form, conversion, needsTitle);
  if (plain === undefined) return;
  const html = forms.flatMap((form) => [form, ...form.children]).find(({ node }) => node.contentType === "text/html");
  const text = plainTextOf(plain.node, await contentOf(plain), conversion);
  const markup = html && decodeText(await contentOf(html), html.node.charset, conversion, "html");
  await addPlainText(markup ? beyondHtml(text, markup, conversion) : text, conversion);
}

/** The paragraphs of a plain text that have a word which its HTML form lacks. Links do not count. */
function beyondHtml(text: string, html: string, { maxBytes }: Conversion): string {
  const wordsOf = (words: string): string[] => words.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const shown = new HtmlPage(maxBytes);
  addHtml(html, shown);
  const body = shown
    .toBytes()
    .toString()
    .replace(/<[^>]*>/g, " ");
  const known = new Set(wordsOf(body));
  const addsWords = (paragraph: string): boolean =>
    wordsOf(paragraph.replace(/\b(https?|mailto|cid):\S+/g, "")).some((word) => !known.has(word));
  return text
    .split(/\n[ \t\r]*\n/)
    .filter(addsWords)
    .join("\n\n");
}

/** Takes out what is encrypted or encoded, and the marks of quotation, which would spoil a snippet. */
export async function addPlainText(text: string, conversion: Conversion): Promise<void> {
  const files: Input[] = [];
  const readable = text
    .replace(PGP_SIGNATURE, "")
    .replace(PGP_MESSAGE, () => {
      conversion.warn("its body is encrypted");
      return "";
    })
    .replace(UUENCODED, (_, path: string, lines: string) => {
      files.push({ path, bytes: uudecode(lines) });
      return "";
    });
  conversion.page.addParagraphs(readable.replace(/^>[> ]*/gm, ""));
  for (const file of files) await conversion.embed(file);
}

/** Each line is a length and then base64 in another alphabet. */
function uudecode(lines: string): Buffer {
  const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const valueOfCharacter = (character: string): number => (character.charCodeAt(0) - 32) & 63;
  const decoded = lines.split(/\r?\n/).map((line) => {
    const base64 = line
      .slice(1)
      .padEnd(60)
      .replace(/./g, (character) => alphabet[valueOfCharacter(character)]);
    return Buffer.from(base64, "base64").subarray(0, valueOfCharacter(line));
  });
  return Buffer.concat(decoded);
}

function withoutQuotes(addresses: string): string {
  return addresses.replace(/\\?"/g, "");
}

/** The day as the sender saw it, which is not always the day in UTC. */
function isoDayOf(date: string): string {
  const [, day, month = "", year] = /\b(\d\d?)[ -]+([a-z]{3})[a-z]*[ -]+(\d{4}|\d\d)\b(?!:)/i.exec(date) ?? [];
  const monthNumber = MONTHS.indexOf(month.toLowerCase()) + 1;
  const pad = (number: number | string): string => String(number).padStart(2, "0");
  if (monthNumber > 0) {
    const century = year.length === 4 ? "" : Number(year) < 50 ? "20" : "19";
    return `${century}${year}-${pad(monthNumber)}-${pad(day)}`;
  }
  // Without the name of a month, 03/04 could be either of two days.
  const parsed = new Date(/[a-z]{3} +\d/i.test(date) ? date : Number.NaN);
  if (Number.isNaN(parsed.getTime())) return /^\d{4}-\d\d-\d\d/.test(date) ? date : "";
  return `${parsed.getFullYear()}-${pad(parsed.getMonth() + 1)}-${pad(parsed.getDate())}`;
}
