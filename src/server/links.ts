// From a document's path to the address that a visitor follows. This runs in a browser too.
import { readablePath } from "../model/url-names.js";
import type { Section } from "../search/search-result.js";

const LINKED_PROTOCOLS = ["http:", "https:", "ftp:"];
/** A file name's suffix. It must have a letter, so that `v1.2` has none. */
const SUFFIX = /\.\d?[a-z][a-z\d]{0,4}$/i;

/** The path of an archive or a mailbox, at the start of a member's. Without its suffix it could be a folder, `Yahoo!`. */
const CONTAINER = /^.*?\.(?:zip|tar|tgz|gz|jar|war|mbox|mbx)(?=!\/)|^.*[^#/](?=!\/\d+$)/i;

export interface Link {
  /** Absent if the path is not safe to follow. */
  readonly url?: string;
  /** The path as visitors see it. */
  readonly shownPath: string;
}

/** A folder whose files are served below `basePath`. */
interface Served {
  readonly basePath?: string;
  readonly root?: { fileOf(path: string): string | undefined };
}

/**
 * Whether each `#` and `?` belongs to a file's name, as in `C# notes.html`. In `page.php?id=3`, `view?file=a.pdf` and
 * `page.html#top` they start a query or a fragment.
 */
function isFileName(path: string): boolean {
  const [before] = path.split(/[#?]/, 1);
  return before !== path && SUFFIX.test(path) && !SUFFIX.test(before) && !/\?[^/]*=|\/#[/!]/.test(path);
}

function urlOf(path: string): string | undefined {
  const isName = isFileName(path.replace(/^\w+:\/\/[^/?#]*/, ""));
  const isUrl = URL.canParse(path);
  // A `%` is literal in the path of a file, and in a URL that leaves `#`, `?` or another `%` unescaped.
  const isUnescaped = isName || /^[^?]*%(?![0-9a-f]{2})/i.test(path) || !(isUrl || /^\/|\?/.test(path));
  let escaped = isUnescaped ? path.replaceAll("%", "%25") : path;
  if (isName) escaped = escaped.replace(/[#?]/g, encodeURIComponent);
  if (isUrl) {
    const url = new URL(URL.canParse(escaped) ? escaped : path);
    return LINKED_PROTOCOLS.includes(url.protocol) ? url.href : undefined;
  }
  // Anything else is an address on the site itself. With one leading slash it can name no scheme and no host.
  return `/${escaped.replace(/^(\.?\/)+/, "").replace(/[\p{Cc} \\]/gu, encodeURIComponent)}`;
}

function withAnchor(url: string | undefined, section: Section | undefined): string | undefined {
  if (url === undefined || section === undefined || url.includes("#")) return url;
  return `${url}#${section.anchor.replace(/[\p{Cc} "%<>`]/gu, encodeURIComponent)}`;
}

export function linkTo(path: string, section?: Section, { basePath = "", root }: Served = {}): Link {
  const file = root?.fileOf(path);
  if (file === undefined) {
    // Only `--root` can take a member out of its archive, so link to the archive itself.
    const container = CONTAINER.exec(path)?.[0];
    return { url: container ? urlOf(container) : withAnchor(urlOf(path), section), shownPath: readablePath(path) };
  }
  const url = `${basePath}/files/${file.split("/").map(encodeURIComponent).join("/")}`;
  return { url: withAnchor(url, section), shownPath: file };
}
