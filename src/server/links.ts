import { readablePath } from "../model/url-names.js";
import type { Site } from "./site.js";

const LINKED_PROTOCOLS = ["http:", "https:", "ftp:"];

export interface Link {
  /** Absent if the path is not safe to follow. */
  readonly url?: string;
  /** The path as visitors see it. */
  readonly shownPath: string;
}

export function urlOf(path: string): string | undefined {
  if (URL.canParse(path)) {
    const url = new URL(path);
    return LINKED_PROTOCOLS.includes(url.protocol) ? url.href : undefined;
  }
  // Anything else is an address on the site itself. With one leading slash it can name no scheme and no host.
  return `/${path.replace(/^(\.?\/)+/, "").replace(/[\p{Cc} \\]|%(?![0-9a-f]{2})/giu, encodeURIComponent)}`;
}

export function linkTo(site: Site, path: string): Link {
  const file = site.root?.fileOf(path);
  if (file === undefined) return { url: urlOf(path), shownPath: readablePath(path) };
  return { url: `${site.basePath}/files/${file.split("/").map(encodeURIComponent).join("/")}`, shownPath: file };
}
