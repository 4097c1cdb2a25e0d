import { createRequire } from "node:module";

export interface ContentType {
  readonly mediaType?: string;
  readonly charset?: string;
}

let library: typeof import("content-type") | undefined;
let lastText = "";
let lastResult: ContentType = {};

/** The lower-case media type and the charset in a Content-Type value. A stream mostly repeats one value. */
export function parseContentType(text: string): ContentType {
  if (text !== lastText) {
    library ??= createRequire(import.meta.url)("content-type") as typeof import("content-type");
    const { type, parameters } = library.parse(text);
    lastResult = { mediaType: type.toLowerCase() || undefined, charset: parameters.charset || undefined };
    lastText = text;
  }
  return lastResult;
}
