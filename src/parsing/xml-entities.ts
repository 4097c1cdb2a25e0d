// Entities in XML. Only those that a document spells out itself are expanded: none reaches a file or the network.
import { decodeHTMLStrict, decodeXML } from "entities/decode";

/** The characters that a document's own entities may add to it, and how deep they may nest. */
const MAX_EXPANSION = 1 << 20;
const MAX_NESTING = 16;

const REFERENCE = /&[#\w.-]+;/g;
const DECLARATION = /^<!ENTITY\s+([\w.-]+)\s+(?:"([^"]*)"|'([^']*)')/;
const [QUOTE, APOSTROPHE, LESS_THAN, GREATER_THAN, OPENING_BRACKET, CLOSING_BRACKET] = Buffer.from(`"'<>[]`);

/** The text of a predefined or numeric reference, or of a bare ampersand. */
export function standardText(reference: string): string | undefined {
  const text = decodeXML(reference);
  return text !== reference || !reference.endsWith(";") ? text : undefined;
}

/** The entities of one document. */
export class XmlEntities {
  readonly #complain: (message: string) => void;
  readonly #declared = new Map<string, string>();
  #allowance = MAX_EXPANSION;

  constructor(complain: (message: string) => void) {
    this.#complain = complain;
  }

  /** Reads the document type declaration at `start`, and returns its end. */
  readDoctype(body: Buffer, start: number): number {
    const endOf = (mark: string | number, from: number): number => body.indexOf(mark, from) + 1 || body.length;
    let inSubset = false;
    let declarationStart = start;
    for (let at = start + 1; at < body.length; ) {
      const byte = body[at++];
      if (byte === QUOTE || byte === APOSTROPHE) at = endOf(byte, at);
      else if (byte === OPENING_BRACKET || byte === CLOSING_BRACKET) inSubset = byte === OPENING_BRACKET;
      else if (byte === LESS_THAN && body.toString("latin1", at, at + 3) === "!--") at = endOf("-->", at) + 2;
      else if (byte === LESS_THAN) declarationStart = at - 1;
      else if (byte === GREATER_THAN) {
        if (!inSubset) return at;
        this.#declare(body.toString("utf8", declarationStart, at));
        declarationStart = at;
      }
    }
    this.#complain("the document type declaration is not closed, so nothing after it is indexed.");
    return body.length;
  }

  decode(text: string, depth = 0): string {
    return text.replace(REFERENCE, (reference) => standardText(reference) ?? this.#expand(reference, depth));
  }

  #declare(declaration: string): void {
    const [, name, doubleQuoted, singleQuoted] = DECLARATION.exec(declaration) ?? [];
    if (name === undefined || this.#declared.has(`&${name};`)) return;
    this.#declared.set(`&${name};`, (doubleQuoted ?? singleQuoted).replace(/<[^<>]*>/g, " "));
  }

  #expand(reference: string, depth: number): string {
    const value = this.#declared.get(reference);
    if (value === undefined) {
      // HTML's names are the ones that an outside DTD, which is never read, is likely to define.
      const text = decodeHTMLStrict(reference);
      if (text === reference)
        this.#complain(`the entity ${reference} is not defined in the document, and is left out.`);
      return text === reference ? " " : text;
    }
    this.#allowance -= value.length + 1;
    if (this.#allowance >= 0 && depth < MAX_NESTING) return this.decode(value, depth + 1);
    this.#complain(
      `entities expand to over ${MAX_EXPANSION} characters, or nest over ${MAX_NESTING} deep. The rest are left out.`,
    );
    return " ";
  }
}
