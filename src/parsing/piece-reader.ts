import { Tokenizer } from "htmlparser2";
import { EMPTY_TAG, END_TAG, START_TAG } from "../kernel/constants.js";

/** A stretch of the document, by byte offsets. */
export interface Span {
  readonly start: number;
  end: number;
}

/** One piece of markup. `end` is the place after it. `stray` is a `<` that starts none. */
export type Piece = { readonly end: number } & (
  | { readonly type: "tag"; readonly kind: number; readonly name: Span; readonly attributes: readonly Attribute[] }
  | { readonly type: "comment" | "cdata"; readonly text: Span }
  | { readonly type: "declaration" | "stray" | "unclosed" }
);

export interface Attribute {
  readonly name: Span;
  value?: Span;
}

const FIRST_CHUNK_BYTES = 128;
const LARGEST_CHUNK_BYTES = 1 << 20;
const GREATER_THAN = 0x3e;

function startsMarkup(byte: number | undefined, isXml: boolean): boolean {
  if (byte === undefined) return false;
  if (byte >= 0x80) return isXml;
  return (isXml ? /[a-z/!?_:]/i : /[a-z/!?]/i).test(String.fromCharCode(byte));
}

/** The general parser: htmlparser2's tokenizer, stopped after one piece of markup. */
export class PieceReader {
  readonly #isXml: boolean;
  readonly #tokenizer: Tokenizer;
  #body: Buffer = Buffer.alloc(0);
  #origin = 0;
  #piece: Piece | undefined;

  constructor(isXml: boolean) {
    this.#isXml = isXml;
    const span = (start: number, end: number): Span => ({ start: this.#origin + start, end: this.#origin + end });
    const after = (index: number): number => this.#origin + index + 1;
    const ignore = (): void => {};
    let name: Span;
    let attributes: Attribute[];
    this.#tokenizer = new Tokenizer(
      { xmlMode: isXml, decodeEntities: false, recognizeSelfClosing: true },
      {
        // No element's content is raw text to the tokenizer: the roles of tags decide that.
        isInForeignContext: () => true,
        onopentagname: (start, end) => {
          name = span(start, end);
          attributes = [];
        },
        onattribname: (start, end) => attributes.push({ name: span(start, end) }),
        onattribdata: (start, end) => {
          const attribute = attributes[attributes.length - 1];
          attribute.value ??= span(start, end);
          attribute.value.end = this.#origin + end;
        },
        onopentagend: (index) => this.#found({ type: "tag", kind: START_TAG, name, attributes, end: after(index) }),
        onselfclosingtag: (index) => this.#found({ type: "tag", kind: EMPTY_TAG, name, attributes, end: after(index) }),
        onclosetag: (start, index) => {
          const end = this.#body.indexOf(GREATER_THAN, this.#origin + index) + 1 || this.#body.length;
          this.#found({ type: "tag", kind: END_TAG, name: span(start, index), attributes: [], end });
        },
        oncomment: (start, index, markLength) =>
          this.#found({ type: "comment", text: span(start, index - markLength), end: after(index) }),
        oncdata: (start, index, markLength) =>
          this.#found({ type: "cdata", text: span(start, index - markLength), end: after(index) }),
        ondeclaration: (_, index) => this.#found({ type: "declaration", end: after(index) }),
        onprocessinginstruction: (_, index) => this.#found({ type: "declaration", end: after(index + 1) }),
        ontext: () => this.#found({ type: "stray", end: after(0) }),
        onattribend: ignore,
        onattribentity: ignore,
        ontextentity: ignore,
        onend: ignore,
      },
    );
  }

  /** The piece whose `<` is at `start`. */
  read(body: Buffer, start: number): Piece {
    if (!startsMarkup(body[start + 1], this.#isXml)) return { type: "stray", end: start + 1 };
    // The tokenizer would pass over `</>` without a word.
    if (body[start + 2] === GREATER_THAN && body[start + 1] === 0x2f) return { type: "declaration", end: start + 3 };
    this.#body = body;
    this.#origin = start;
    this.#piece = undefined;
    this.#tokenizer.reset();
    // As Latin-1, each byte is one character, so the tokenizer's offsets are those of the bytes.
    for (let at = start, size = FIRST_CHUNK_BYTES; at < body.length && !this.#piece; ) {
      this.#tokenizer.write(body.toString("latin1", at, at + size));
      at += size;
      size = Math.min(4 * size, LARGEST_CHUNK_BYTES);
    }
    return this.#piece ?? { type: "unclosed", end: body.length };
  }

  #found(piece: Piece): void {
    this.#piece ??= piece;
    this.#tokenizer.pause();
  }
}
