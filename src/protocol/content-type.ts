import { createRequire } from "node:module";
import { readableText } from "../model/url-names.js";

interface ContentType {
  readonly mediaType?: string;
  readonly charset?: string;
  /** From `name*=UTF-8''caf%C3%A9.pdf`, the form of RFC 8187. */
  readonly fileName?: string;
}

let library: typeof import("content-type") | undefined;
let lastText = "";
let lastResult: ContentType = {};

/** Also reads Content-Disposition, which has the same grammar. */
export function parseWithParameters(text: string): { type: string; parameters: Record<string, string | undefined> } {
  library ??= createRequire(import.meta.url)("content-type") as typeof import("content-type");
  return library.parse(text);
}

/** The text of a parameter whose name ends in `*`. */
export function extendedValueOf(value: string | undefined): string | undefined {
  return readableText(value?.replace(/^[\w-]*'[\w-]*'/, "") ?? "") || undefined;
}

export function formatContentType({ mediaType, fileName }: ContentType): string | undefined {
  if (fileName === undefined) return mediaType;
  const escaped = Buffer.from(fileName)
    .toString("latin1")
    .replace(/[^\w.-]/g, (byte) => `%${Buffer.from(byte, "latin1").toString("hex")}`);
  return `${mediaType ?? "application/octet-stream"}; name*=UTF-8''${escaped}`;
}

/** The lower-case media type, and what else a Content-Type value says. A stream mostly repeats one value. */
export function parseContentType(text: string): ContentType {
  if (text !== lastText) {
    const { type, parameters } = parseWithParameters(text);
    lastResult = {
      mediaType: type.toLowerCase() || undefined,
      charset: parameters.charset || undefined,
      fileName: extendedValueOf(parameters["name*"]),
    };
    lastText = text;
  }
  return lastResult;
}
