import { decodeName } from "../model/decode-name.js";
import {
  type DocumentType,
  parseDocumentType,
  type SourceDocument,
  type SourceFailure,
  type UpdateMode,
} from "../model/source-document.js";
import { parseContentType } from "./content-type.js";
import type { HeaderName } from "./headers.js";
import { parseSourceFailure } from "./source-failure.js";

export const NO_BYTES: Uint8Array = new Uint8Array(0);

const UPDATE_MODES: readonly UpdateMode[] = ["index", "update", "remove", "keep"];
/** The last second that a Date can hold. */
const LATEST_TIME = 8.64e12;

/** One document of a prog stream, filled in header by header. */
export class FramedDocument implements SourceDocument {
  path = "";
  /** Negative until Content-Length has come. */
  size = -1;
  modified: number | undefined = undefined;
  type: DocumentType | undefined = undefined;
  mediaType: string | undefined = undefined;
  charset: string | undefined = undefined;
  fileName: string | undefined = undefined;
  noContents = false;
  updateMode: UpdateMode | undefined = undefined;
  body = NO_BYTES;
  /** Source-Failure headers. They tell of other documents, which the producer could not send. */
  failures: SourceFailure[] | undefined = undefined;

  read(): Uint8Array {
    return this.body;
  }

  /** Takes the trimmed value of one header. Returns what is wrong with it, if anything is. */
  setHeader(name: HeaderName, bytes: Buffer, start: number, end: number): string | undefined {
    switch (name) {
      case "Path-Name":
        if (this.path !== "") return "is the second in one header block; a blank line must end each block";
        this.path = decodeName(bytes, start, end);
        return start === end ? "is empty" : undefined;
      case "Content-Length": {
        const earlier = this.size;
        this.size = wholeNumberAt(bytes, start, end);
        if (this.size < 0) return "is not a number of bytes";
        return earlier >= 0 && earlier !== this.size ? "contradicts an earlier one" : undefined;
      }
      case "Last-Mtime": {
        const seconds = wholeNumberAt(bytes, start, end);
        this.modified =
          seconds >= 0 && seconds <= LATEST_TIME ? seconds : parseTime(bytes.toString("latin1", start, end));
        return this.modified === undefined && start < end ? "is not a number of seconds since 1970" : undefined;
      }
      case "No-Contents":
        this.noContents = true;
        return undefined;
      case "Source-Failure": {
        const failure = parseSourceFailure(bytes.toString("utf8", start, end));
        if (!failure) return 'is not JSON with a known "failure", a "path" and a "message"';
        this.failures ??= [];
        this.failures.push(failure);
        return undefined;
      }
      default:
        return start === end ? undefined : this.setWordHeader(name, wordAt(name, bytes, start, end));
    }
  }

  private setWordHeader(name: HeaderName, value: string): string | undefined {
    if (name === "Document-Type") {
      this.type = parseDocumentType(value);
      if (!this.type) return "is not TXT, HTML or XML, with or without 2 or *";
    } else if (name === "Update-Mode") {
      this.updateMode = UPDATE_MODES.find((mode) => mode === value.toLowerCase());
      if (!this.updateMode) return "is not Index, Update, Remove or Keep";
    } else if (name === "Content-Type") {
      const { mediaType, charset, fileName } = parseContentType(value);
      this.fileName = fileName;
      this.mediaType = mediaType;
      this.charset ??= charset;
    } else if (name === "Charset") {
      this.charset = value;
    }
    return undefined;
  }
}

const lastWords = new Map<HeaderName, string>();

/** Most documents repeat the value that the one before had, and comparing is quicker than making a string. */
function wordAt(name: HeaderName, bytes: Buffer, start: number, end: number): string {
  const last = lastWords.get(name) ?? "";
  let same = 0;
  while (same < last.length && last.charCodeAt(same) === bytes[start + same]) same++;
  if (same === last.length && same === end - start) return last;
  const word = bytes.toString("latin1", start, end);
  lastWords.set(name, word);
  return word;
}

/** The value of a run of digits, or -1 for anything else. */
function wholeNumberAt(bytes: Buffer, start: number, end: number): number {
  let value = 0;
  for (let index = start; index < end; index++) {
    const digit = bytes[index] - 0x30;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return start === end || value > Number.MAX_SAFE_INTEGER ? -1 : value;
}

/** The rarer spellings of a time: a sign, a fraction, or an ISO 8601 or HTTP date. */
function parseTime(text: string): number | undefined {
  if (/^[+-]?\d{1,12}(\.\d*)?$/.test(text)) return Math.trunc(Number(text));
  const milliseconds = /^(\d{4}-\d\d-\d\d|[A-Za-z]{3}, )/.test(text) ? Date.parse(text) : Number.NaN;
  return Number.isNaN(milliseconds) ? undefined : Math.floor(milliseconds / 1000);
}
