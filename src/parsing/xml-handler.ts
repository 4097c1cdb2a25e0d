import type { UndefinedNamePolicy } from "../config/schema.js";
import { END_TAG, REPORTED, START_TAG } from "../kernel/constants.js";
import { takeComment } from "./comments.js";
import type { DeclaredNames } from "./declared-names.js";
import type { Attributes, MarkupHandler, TagRule } from "./dialect.js";
import { OpenElements } from "./open-elements.js";
import type { Parsing } from "./parsing.js";
import { XmlEntities } from "./xml-entities.js";

export interface XmlRules {
  readonly names: DeclaredNames;
  /** Every element is followed, so that tags that do not pair up can be told of. */
  readonly checksNesting: boolean;
  ruleOf(name: string, policy?: UndefinedNamePolicy): TagRule;
}

/** An element's name is repeated in that of each attribute, so a runaway one would cost quadratic time. */
const LONGEST_OWNER = 256;
const DOCTYPE = "<!DOCTYPE";

export class XmlHandler implements MarkupHandler {
  readonly #parsing: Parsing;
  readonly #rules: XmlRules;
  readonly #elements: OpenElements;
  #knownEntities: XmlEntities | undefined;

  constructor(parsing: Parsing, rules: XmlRules) {
    this.#parsing = parsing;
    this.#rules = rules;
    this.#elements = new OpenElements(parsing);
  }

  tag(rule: TagRule, kind: number, attributes?: Attributes): void {
    const { core } = this.#parsing.collector.kernel;
    if (kind & START_TAG) {
      core.applyTag(rule.role & ~REPORTED, START_TAG);
      this.#elements.open(rule);
      if (attributes) this.#takeAttributes(rule.name, attributes);
    }
    if (kind & END_TAG) {
      core.applyTag(rule.role & ~REPORTED, END_TAG);
      if (!this.#elements.isOpen(rule.name)) this.#parsing.complain(2, `</${rule.name}> has no start tag.`);
      else if (this.#rules.checksNesting) this.#checkInnermost(rule.name);
      this.#elements.close(rule.name);
    }
  }

  comment(text: string): void {
    takeComment(text, this.#parsing.collector, this.#rules.names.schema.content);
  }

  decode(text: string): string {
    return text.includes("&") ? this.#entities().decode(text) : text;
  }

  readOwnPiece(start: number): number | undefined {
    const { body } = this.#parsing;
    if (body[start + 2] !== DOCTYPE.charCodeAt(2)) return undefined;
    const isDoctype = body.toString("latin1", start, start + DOCTYPE.length) === DOCTYPE;
    return isDoctype ? this.#entities().readDoctype(body, start) : undefined;
  }

  end(): void {
    const { innermost } = this.#elements;
    if (innermost !== undefined) this.#parsing.complain(2, `<${innermost}> is not closed.`);
    this.#elements.closeAll();
  }

  #entities(): XmlEntities {
    this.#knownEntities ??= new XmlEntities((message) => this.#parsing.complain(1, message));
    return this.#knownEntities;
  }

  #checkInnermost(closing: string): void {
    const innermost = this.#elements.innermost ?? closing;
    const isItsClass = innermost.startsWith(`${closing}.`);
    if (innermost !== closing && !isItsClass) this.#parsing.complain(3, `<${innermost}> is not closed.`);
  }

  /** `<a class="b" c="d">` reads as `<a><a.b><a.b.c>d</a.b.c>`. */
  #takeAttributes(tag: string, attributes: Attributes): void {
    const { xmlClassAttributes, undefinedXmlAttributes } = this.#rules.names.schema.content;
    let owner = tag;
    for (const [name, value] of attributes) {
      if (!xmlClassAttributes.includes(name)) continue;
      owner += `.${value.toLowerCase().replace(/\p{Cc}/gu, " ")}`;
      this.#elements.open(this.#rules.ruleOf(owner));
    }
    if (undefinedXmlAttributes === "disable") return;
    for (const [name, value] of attributes) {
      if (xmlClassAttributes.includes(name)) continue;
      const rule = this.#rules.ruleOf(`${owner.slice(0, LONGEST_OWNER)}.${name}`, undefinedXmlAttributes);
      this.#elements.addValue(rule, value);
    }
  }
}
