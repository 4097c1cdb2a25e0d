import type { DataRecord, Document } from "swish-stream";
import { type Options, usageError } from "./options.js";
import { readTime } from "./record-times.js";

export type Row = Readonly<Record<string, unknown>>;

export const recordOptionNames = { values: ["path", "prefix", "title", "modified", "date-order"], flags: ["records"] };

export const recordHelp = `  --path FIELD       the field that names a record (the first of path, url and id)
  --prefix TEXT      put before that name, such as https://example.org/items/
  --title FIELD      the field that is the title (title)
  --modified FIELD   the field with the time of the last change (modified), as a
                     date, or as seconds or milliseconds since 1970
  --date-order ORDER dmy or mdy, for dates such as 03/04/2024
  --records          send the values as they are, lists included, for the fields that
                     the indexer's RecordField lines declare (Swish-e cannot read them)

Every field can be searched. Name one in MetaNames to search it alone, and in
PropertyNames to show it or sort by it. A nested field is named parent.child.
`;

function escapeText(text: string): string {
  // XML has no way to write most control characters.
  return text.replace(
    /[&<>]|[^\t\n\r -\ufffd]/g,
    (found) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[found] ?? " ",
  );
}

/** A value as XML: an array repeats its element, and an object nests. Binary data has no words. */
function element(name: string, value: unknown): string {
  if (value === null || value === undefined || value instanceof Uint8Array) return "";
  if (Array.isArray(value)) return value.map((item) => element(name, item)).join("");
  const tag = name.replace(/[^\p{L}\p{N}_.-]/gu, "_").replace(/^(?![\p{L}_])/u, "_");
  if (typeof value !== "object") return `<${tag}>${escapeText(String(value))}</${tag}>\n`;
  // A date is written as PropertyNamesDate reads it.
  if (value instanceof Date) return element(name, Math.floor(value.getTime() / 1000) || 0);
  const children = Object.entries(value).map(([key, child]) => element(`${name}.${key}`, child));
  return `<${tag}>\n${children.join("")}</${tag}>\n`;
}

/** A field that --modified names must hold times. One that is merely called `modified` may hold anything, and only warns. */
function timeReader(options: Options): (record: Row, place: string) => Date | undefined {
  const field = options.text("modified");
  const order = options.text("date-order");
  if (order !== undefined && order !== "dmy" && order !== "mdy") throw usageError("--date-order is either dmy or mdy");
  const warned = new Set<string>();
  function warnOnce(cause: string, message: string): void {
    if (!warned.has(cause)) process.stderr.write(`Warning: ${message}\n`);
    warned.add(cause);
  }

  return (record, place) => {
    const value = record[field ?? "modified"];
    if (value == null || value === "") return undefined;
    const read = readTime(value, order);
    if ("time" in read) {
      if (read.lacksZone && read.time.getTimezoneOffset() !== 0) {
        warnOnce("zone", `${place} has a time with no zone. All such are read as local time; set TZ for another zone.`);
      }
      return read.time;
    }
    const shown = JSON.stringify(typeof value === "bigint" ? String(value) : value).slice(0, 60);
    const message = `${place} has no valid time in "${field ?? "modified"}" (${shown}): ${read.problem}`;
    if (field !== undefined) throw new Error(message);
    warnOnce(read.problem, `${message}. Such records are indexed with no time.`);
    return undefined;
  };
}

/** Returns the function that makes an XML document or a record of a row. `place` names the record in errors. */
export function recordConverter(options: Options): (record: Row, place: string) => Document | DataRecord {
  const pathField = options.text("path");
  const pathFields = pathField === undefined ? ["path", "url", "id"] : [pathField];
  const prefix = options.text("prefix") ?? "";
  const titleField = options.text("title") ?? "title";
  const modifiedField = options.text("modified");
  const timeOf = timeReader(options);

  return (record, place) => {
    const name = pathFields.map((field) => record[field]).find((value) => value != null && value !== "");
    if (name === undefined || typeof name === "object" || /[\r\n\0]/.test(String(name))) {
      throw new Error(
        `${place} has no one-line "${pathFields.join('" or "')}"; --path chooses the field that names it`,
      );
    }
    const modified = timeOf(record, place);

    if (options.flag("records")) {
      const isData = ([field, value]: [string, unknown]): boolean =>
        !(value instanceof Uint8Array) && !(field === "modified" && modified && !modifiedField);
      const title = titleField === "title" ? {} : { swishtitle: record[titleField] };
      const data = Object.fromEntries(Object.entries(record).filter(isData));
      return { path: `${prefix}${name}`, modified, fields: { ...data, ...title } };
    }
    const fields = Object.entries(record).map(([field, value]) =>
      field === titleField ? `<swishtitle>${element(field, value)}</swishtitle>\n` : element(field, value),
    );
    const body = `<?xml version="1.0" encoding="UTF-8"?>\n<swishdefault>\n${fields.join("")}</swishdefault>\n`;
    return { path: `${prefix}${name}`, body, modified, type: "xml" };
  };
}
