import { stripVTControlCharacters } from "node:util";
import { tooLarge } from "../failures.js";

export type MetadataName = "title" | "author" | "to" | "date" | "subject" | "keywords" | "description";

const ESCAPES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const LISTS: ReadonlySet<MetadataName> = new Set(["author", "to", "keywords"]);
const CHUNK_CHARACTERS = 1 << 16;
// The long form of the declaration is the one that Swish-e's parser reads as well.
const OPENING = '<!DOCTYPE html>\n<html><head>\n<meta http-equiv="Content-Type" content="text/html; charset=utf-8">\n';

/** The HTML that every converter puts out. It bounds its size, since a small file can repeat a long string. */
export class HtmlPage {
  readonly #maxBytes: number;
  readonly #metadata = new Map<MetadataName, Set<string>>();
  readonly #chunks: Buffer[] = [];
  #pending = "";
  #size = 0;
  #blocks = 0;
  #embedding = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** How many blocks of text the body has. */
  get blocks(): number {
    return this.#blocks;
  }

  get isEmbedding(): boolean {
    return this.#embedding > 0;
  }

  /** Authors, recipients and keywords add up. Of the others the first stands, so give the best source first. */
  describe(name: MetadataName, text: string): void {
    if (this.isEmbedding) {
      if (name !== "date") this.addBlock(text);
      return;
    }
    const value = name === "date" ? dayOf(text) : tidy(text);
    const values = this.#metadata.get(name) ?? new Set();
    if (value === "" || (values.size > 0 && !LISTS.has(name))) return;
    this.#metadata.set(name, values.add(value));
  }

  /** No word or phrase runs from one block into the next. */
  addBlock(text: string, tag: "p" | "h2" = "p"): void {
    const html = tidy(text);
    if (html === "") return;
    this.#blocks++;
    this.#pending += `<${tag}>${html}</${tag}>\n`;
    if (this.#pending.length > CHUNK_CHARACTERS) this.#chunks.push(this.#encodePending());
  }

  /** Adds text whose paragraphs are parted by empty lines. */
  addParagraphs(text: string): void {
    for (const paragraph of text.split(/\n[ \t\r]*\n|\f/)) this.addBlock(paragraph);
  }

  /** What `add` adds is a section, which a result can link to as `#page=3`. */
  addPage(number: number, add: () => void): void {
    if (!this.isEmbedding) this.#pending += `<div id="page=${number}">\n`;
    add();
    if (!this.isEmbedding) this.#pending += "</div>\n";
  }

  /** What `read` adds is from a file inside the document, whose title and author are only text of the page. */
  async embed(read: () => Promise<void>): Promise<void> {
    this.#embedding++;
    try {
      await read();
    } finally {
      this.#embedding--;
    }
  }

  toBytes(): Buffer {
    this.#pending += "</body></html>\n";
    this.#chunks.push(this.#encodePending());
    const head = [...this.#metadata].map(([name, values]) => {
      const value = [...values].join(", ");
      return name === "title" ? `<title>${value}</title>\n` : `<meta name="${name}" content="${value}">\n`;
    });
    this.#pending = `${OPENING}${head.join("")}</head><body>\n`;
    return Buffer.concat([this.#encodePending(), ...this.#chunks]);
  }

  #encodePending(): Buffer {
    const bytes = Buffer.from(this.#pending);
    this.#pending = "";
    this.#size += bytes.length;
    if (this.#size > this.#maxBytes) throw tooLarge("its text is", this.#maxBytes);
    return bytes;
  }
}

function tidy(text: string): string {
  return (text.includes("\x1b") ? stripVTControlCharacters(text) : text)
    .replace(/[\p{Cc}\s]{2,}|\p{Cc}/gu, " ")
    .trim()
    .replace(/[&<>"]/g, (character) => ESCAPES[character]);
}

/** `YYYY-MM-DD` from an ISO 8601 or PDF date, in the document's own zone. Programs write year 0 or 1601 for none. */
function dayOf(text: string): string {
  const [, year, month = "01", day = "01"] = /^\s*(?:D:)?(\d{4})(?:-?(\d\d)(?:-?(\d\d))?)?/.exec(text) ?? [];
  const date = `${year}-${month}-${day}`;
  return Number(year) > 1000 && year !== "1601" && !Number.isNaN(Date.parse(date)) ? date : "";
}
