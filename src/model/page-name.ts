import { readablePath } from "./url-names.js";

/** A file's name without its suffix. A folder's front page goes by the folder's name. */
export function pageNameOf(path: string): string {
  const names = readablePath(path)
    .replace(/^\w+:\/\/[^/]*/, "")
    .split("/");
  const name = (names.pop() ?? "").replace(/\.[a-z\d]{1,5}(?=$|\?)/i, "");
  return /^(?:_?index|default)?$/i.test(name) ? (names.pop() ?? "") : name;
}
