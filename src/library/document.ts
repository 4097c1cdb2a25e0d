import { SwishError } from "../model/errors.js";
import { RECORD_MEDIA_TYPE } from "../model/records.js";
import type { SourceDocument } from "../model/source-document.js";
import { formatContentType, parseContentType } from "../protocol/content-type.js";
import { type Fields, type FieldValues, faultOfValues } from "./fields.js";

/** A document to index, or to write to a prog stream. */
export interface Document {
  /** What a search returns: a file name, a URL or a record's key. */
  readonly path: string;
  readonly body: string | Uint8Array;
  readonly modified?: Date;
  /** The parser. Left out, the configuration, `contentType` and the path decide. */
  readonly type?: "html" | "xml" | "text";
  /** As in HTTP: `application/pdf`, or `text/html; charset=koi8-r`. */
  readonly contentType?: string;
  /** The encoding of a body given as bytes. A string needs none. */
  readonly charset?: string;
  /** Index the title or the path alone. */
  readonly noContents?: boolean;
  /** What an update does with it. `remove` and `keep` ignore the body. */
  readonly updateMode?: "index" | "update" | "remove" | "keep";
}

/** Data to index as it is. Its values are text, numbers, dates and lists, and never markup. */
export interface DataRecord<Declared extends Fields = never>
  extends Pick<Document, "path" | "modified" | "updateMode"> {
  readonly fields: [Declared] extends [never] ? object : FieldValues<Declared>;
}

const RECORD_KEYS = ["path", "fields", "modified", "updateMode"];
const DOCUMENT_KEYS = ["path", "body", "modified", "type", "contentType", "charset", "noContents", "updateMode"];
const TYPES = ["html", "xml", "text"];
const UPDATE_MODES = ["index", "update", "remove", "keep"];

/** Returns `toSourceDocument` for one run. It warns once of each key that would otherwise be dropped unseen. */
export function documentReader(
  warn: (message: string) => void,
  declared?: Fields,
): (item: Document | DataRecord) => SourceDocument {
  const named = new Set<string>();
  return (item) => {
    const source = toSourceDocument(item, declared);
    const known = isRecord(item) ? RECORD_KEYS : DOCUMENT_KEYS;
    for (const key of Object.keys(item)) {
      if (known.includes(key) || named.has(key)) continue;
      named.add(key);
      const cure = isRecord(item) ? "Move it into 'fields'" : "Put it in the body, or give { path, fields }";
      warn(`The key '${key}', first met in '${item.path}', is unknown and is not indexed. ${cure}.`);
    }
    return source;
  };
}

/** Release 1 ignored a key `fields` beside a body, so such an item stays a document. */
function isRecord(item: Document | DataRecord): item is DataRecord {
  return "fields" in item && !("body" in item && item.body !== undefined);
}

function documentOfRecord({ path, fields, modified, updateMode }: DataRecord, declared: Fields = {}): Document {
  const isObject = typeof fields === "object" && fields !== null && !(Symbol.iterator in fields);
  const fault = isObject ? faultOfValues(fields, declared) : "fields must be a plain object";
  if (fault) throw new SwishError("bad-document", `In '${path}', ${fault}.`);
  try {
    const body = JSON.stringify(fields, (_, value: unknown) => (typeof value === "bigint" ? String(value) : value));
    return { path, body, modified, updateMode, type: "text", contentType: RECORD_MEDIA_TYPE };
  } catch (cause) {
    throw new SwishError("bad-document", `In '${path}', fields must be data that JSON can hold.`, { cause });
  }
}

/** Checks a caller's document or record, and gives it the form that sources yield. */
export function toSourceDocument(item: Document | DataRecord, declared?: Fields): SourceDocument {
  if (typeof item?.path !== "string" || item.path === "") {
    throw new SwishError("bad-document", "A document needs a path, as a string.");
  }
  const document = isRecord(item) ? documentOfRecord(item, declared) : item;
  const fault = faultOf(document);
  if (fault) throw new SwishError("bad-document", `In '${document.path}', ${fault}.`);
  const { path, body = "", modified, type, contentType, noContents, updateMode } = document;
  const stated = contentType === undefined ? {} : parseContentType(contentType);
  const bytes = typeof body === "string" ? Buffer.from(body) : body;
  // A string is decoded already, so UTF-8 must outrank any <meta> in it. Plain ASCII needs no label.
  const stringCharset = bytes.length === body.length ? undefined : "utf-8";
  return {
    path,
    size: bytes.length,
    modified: modified ? Math.floor(modified.getTime() / 1000) : undefined,
    type: type ? { format: type, legacy: false } : undefined,
    mediaType: stated.mediaType,
    fileName: stated.fileName,
    charset: typeof body === "string" ? stringCharset : (document.charset ?? stated.charset),
    noContents,
    updateMode,
    read: () => bytes,
  };
}

/** The public form of a source's document, with a body of its own. */
export function fromSourceDocument(source: SourceDocument): Document & { readonly body: Buffer } {
  const { path, modified, type, mediaType, charset, noContents, updateMode } = source;
  return {
    path,
    body: Buffer.from(source.read()),
    ...(modified !== undefined && { modified: new Date(modified * 1000) }),
    ...(type && { type: type.format }),
    ...(mediaType && { contentType: formatContentType(source) }),
    ...(charset && { charset }),
    ...(noContents && { noContents }),
    ...(updateMode && { updateMode }),
  };
}

function faultOf({ body, modified, type, contentType, charset, updateMode }: Document): string | undefined {
  const needsNoBody = body === undefined && (updateMode === "remove" || updateMode === "keep");
  if (typeof body !== "string" && !(body instanceof Uint8Array) && !needsNoBody) {
    return "body must be a string or a Uint8Array";
  }
  if (modified != null && !(modified instanceof Date && Number.isFinite(modified.getTime()))) {
    return "modified must be a valid Date";
  }
  if (type !== undefined && !TYPES.includes(type)) return `type must be one of ${TYPES.join(", ")}`;
  if (updateMode !== undefined && !UPDATE_MODES.includes(updateMode)) {
    return `updateMode must be one of ${UPDATE_MODES.join(", ")}`;
  }
  if (contentType !== undefined && typeof contentType !== "string") return "contentType must be a string";
  return charset !== undefined && typeof charset !== "string" ? "charset must be a string" : undefined;
}
