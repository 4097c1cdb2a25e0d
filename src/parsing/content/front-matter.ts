/** The settings at the top of a Markdown file or a page's source: YAML between `---`, or TOML between `+++`. */
export interface FrontMatter {
  /** In bytes. */
  readonly length: number;
  /** Those that stand on one line, by their names in lower case. */
  readonly values: ReadonlyMap<string, string>;
}

const LONGEST = 16 * 1024;
const BLOCK = /^\ufeff?(---|\+\+\+)[ \t]*\r?\n((?:#.*\r?\n|\r?\n)*[\w-]+[ \t]*[:=][\s\S]*?\n)\1[ \t]*(?:\r?\n|$)/;
const SETTING = /^([\w-]+)[ \t]*[:=](.*)/gm;

export function frontMatterOf(body: Buffer): FrontMatter | undefined {
  if (body[0] !== 0x2d && body[0] !== 0x2b && body[0] !== 0xef) return undefined;
  const block = BLOCK.exec(body.toString("utf8", 0, LONGEST));
  if (block === null) return undefined;
  const values = new Map<string, string>();
  for (const [, name, value] of block[2].matchAll(SETTING)) {
    values.set(name.toLowerCase(), value.trim().replace(/^(["'])(.*)\1$|^\[(.*)\]$|^[|>][+-]?$/, "$2$3"));
  }
  return { length: Buffer.byteLength(block[0]), values };
}

/** The heading with which a Markdown file opens. */
export function markdownTitleOf(path: string, body: Buffer): string | undefined {
  if (!/\.(?:mdx?|markdown)$/i.test(path)) return undefined;
  const [, marked, underlined] = /^\s*(?:# (.+)|(\S.*)\r?\n===)/.exec(body.toString("utf8", 0, 400)) ?? [];
  return (marked ?? underlined)?.trim();
}
