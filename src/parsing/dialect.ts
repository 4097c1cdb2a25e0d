import { REPORTED, ROLE_BITS } from "../kernel/constants.js";
import type { Element } from "./open-elements.js";
import type { Parsing } from "./parsing.js";

export interface TagRule extends Element {
  /** Flags from the kernel's constants. Without REPORTED, the scanner deals with the tag alone. */
  readonly role: number;
}

/** Names are lower case, and values are decoded. */
export type Attributes = ReadonlyMap<string, string>;

/** Decides what the markup of one document means. The fast scanner and the general parser both drive it. */
export interface MarkupHandler<Rule extends TagRule = TagRule> {
  /** A reported tag. It has its attributes if its role asks for them. */
  tag(rule: Rule, kind: number, attributes?: Attributes): void;
  comment(text: string): void;
  /** The text of a character reference, or of an attribute's value with any number of them. */
  decode(text: string, inAttribute: boolean): string;
  /** Reads a piece of markup that the general parser cannot, and returns its end. */
  readOwnPiece?(start: number): number | undefined;
  end(): void;
}

/** A markup language under one configuration. */
export interface Dialect<Rule extends TagRule = TagRule> {
  readonly isXml: boolean;
  readonly decodesReferences: boolean;
  /** IndexTags. */
  readonly indexesTags: boolean;
  /** Otherwise only a comment that is a command matters. */
  readonly readsAllComments: boolean;
  ruleOf(name: string): Rule;
  /** The text of a character reference, if it is the same in every document. */
  fixedText(reference: string): string | undefined;
  handlerFor(parsing: Parsing): MarkupHandler<Rule>;
}

/** In one document, tags of further names are passed over like inline ones. */
const MAX_NAMES = 200_000;
const CROWDED = 10_000;

/** The rules of a dialect that have been met, numbered for the kernel. */
export class TagTable {
  readonly dialect: Dialect;
  readonly #descriptions = new Map<string, number>();
  readonly #rules: TagRule[] = [];

  constructor(dialect: Dialect) {
    this.dialect = dialect;
  }

  /** Time for a new table, between documents. */
  get isCrowded(): boolean {
    return this.#descriptions.size > CROWDED;
  }

  describe(written: string): number {
    let description = this.#descriptions.get(written);
    if (description === undefined) {
      if (this.#descriptions.size >= MAX_NAMES) return 0;
      const rule = this.dialect.ruleOf(written.toLowerCase());
      description = rule.role & REPORTED ? ((this.#rules.push(rule) - 1) << ROLE_BITS) | rule.role : rule.role;
      this.#descriptions.set(written, description);
    }
    return description;
  }

  rule(id: number): TagRule {
    return this.#rules[id];
  }
}
