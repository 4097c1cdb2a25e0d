import type { HtmlPage } from "./html-page.js";
import type { Attributes, XmlHandler } from "./zip-package.js";

/**
 * What an element means for the text. One with no role is inline, so a word runs on through it.
 * An `aside` (a note, a text box) may stand in the middle of a word, and is put after its paragraph.
 */
type Role = "block" | "heading" | "aside" | "text" | "space" | "hyphen" | "skip";

export interface Vocabulary {
  readonly roles: ReadonlyMap<string, Role>;
  /** Only what stands inside `text` elements counts. */
  readonly marksText?: boolean;
  /** Whether this element makes the block around it a heading. */
  marksHeading?(name: string, attributes: Attributes): boolean;
  /** Takes the place of XML's decoding of entities. */
  decode?(text: string): string;
}

interface Block {
  text: string;
  tag: "p" | "h2";
}

/** Turns lists of names, separated by spaces, into a look-up table. */
export function rolesOf(names: Partial<Record<Role, string>>): Map<string, Role> {
  return new Map(
    Object.entries(names).flatMap(([role, list]) => list.split(" ").map((name) => [name, role as Role] as const)),
  );
}

/** Adds the paragraphs of an XML part to a page. */
export class TextCollector implements XmlHandler {
  readonly keepsEntities: boolean;
  readonly #vocabulary: Vocabulary;
  readonly #page: HtmlPage;
  readonly #interrupted: Block[] = [];
  #asides: Block[] = [];
  #block: Block = { text: "", tag: "p" };
  #skipDepth = 0;
  #textDepth = 0;

  constructor(vocabulary: Vocabulary, page: HtmlPage) {
    this.#vocabulary = vocabulary;
    this.#page = page;
    this.keepsEntities = vocabulary.decode !== undefined;
  }

  open(name: string, attributes: Attributes): void {
    const role = this.#vocabulary.roles.get(name);
    if (this.#skipDepth > 0 || role === "skip") {
      this.#skipDepth++;
      return;
    }
    if (role === "block" || role === "heading") this.#endBlock();
    else if (role === "text") this.#textDepth++;
    else if (role === "space") this.#block.text += " ";
    else if (role === "hyphen") this.#block.text += "-";
    else if (role === "aside") {
      this.#interrupted.push(this.#block);
      this.#block = { text: "", tag: "p" };
    }
    if (role === "heading" || this.#vocabulary.marksHeading?.(name, attributes)) this.#block.tag = "h2";
  }

  text(text: string): void {
    if (this.#skipDepth === 0 && (this.#textDepth > 0 || !this.#vocabulary.marksText)) this.#block.text += text;
  }

  close(name: string): void {
    if (this.#skipDepth > 0) {
      this.#skipDepth--;
      return;
    }
    const role = this.#vocabulary.roles.get(name);
    if (role === "block" || role === "heading") this.#endBlock();
    else if (role === "text") this.#textDepth--;
    else if (role === "space") this.#block.text += " ";
    else if (role === "aside") {
      this.#endBlock();
      this.#block = this.#interrupted.pop() ?? this.#block;
    }
  }

  #endBlock(): void {
    const block = this.#block;
    this.#block = { text: "", tag: "p" };
    if (this.#interrupted.length > 0) {
      if (block.text !== "") this.#asides.push(block);
      return;
    }
    for (const { text, tag } of [block, ...this.#asides]) {
      this.#page.addBlock(this.#vocabulary.decode?.(text) ?? text, tag);
    }
    this.#asides = [];
  }
}
