/** A URL without its query and fragment, which hide its suffix. A file's name stays whole. */
export function withoutQuery(path: string): string {
  return path.includes("://") ? path.replace(/[?#].*/s, "") : path;
}
