// A stored URL keeps its percent escapes, so that it works as a link. People and the word rules get it decoded.

const URL_START = /^(?:https?|ftp|file):\/\//i;
/** Control characters, and those that reorder text and so could disguise a name. */
const UNSHOWABLE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** Escaped bytes are read as UTF-8 if they are that, and else as Latin-1. A lone `%` stands for itself. */
export function readableText(escaped: string): string {
  return escaped.replace(/(?:%[0-9a-f]{2})+/gi, (run) => decodeRun(run).replace(UNSHOWABLE, encodeURIComponent));
}

function decodeRun(run: string): string {
  try {
    return decodeURIComponent(run);
  } catch {
    return run.replace(/%(..)/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  }
}

function isEscapedUrl(path: string): boolean {
  return path.includes("%") && URL_START.test(path);
}

/** A URL with its escapes decoded. Any other path comes back as it is, since `%20` may be part of a file's name. */
export function readablePath(path: string): string {
  return isEscapedUrl(path) ? readableText(path) : path;
}

/** What follows the last slash, readable. */
export function fileNameOf(path: string): string {
  const name = path.slice(path.lastIndexOf("/") + 1);
  return isEscapedUrl(path) ? readableText(name) : name;
}

/** A file's name without its suffix. A folder's front page goes by the folder's name. */
export function pageNameOf(path: string): string {
  const names = readablePath(path)
    .replace(/^\w+:\/\/[^/]*/, "")
    .split("/");
  const name = (names.pop() ?? "").replace(/\.[a-z\d]{1,5}(?=$|\?)/i, "");
  return /^(?:_?index|default)?$/i.test(name) ? (names.pop() ?? "") : name;
}
