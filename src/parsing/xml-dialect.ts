import type { UndefinedNamePolicy } from "../config/schema.js";
import { NEEDS_ATTRIBUTES, REPORTED } from "../kernel/constants.js";
import { type DeclaredNames, meansAnything } from "./declared-names.js";
import type { Dialect, MarkupHandler, TagRule } from "./dialect.js";
import { BLOCK } from "./html-elements.js";
import type { Parsing } from "./parsing.js";
import { withAllowedGaps } from "./tag-gaps.js";
import { standardText } from "./xml-entities.js";
import { XmlHandler, type XmlRules } from "./xml-handler.js";

export class XmlDialect implements Dialect, XmlRules {
  readonly isXml = true;
  readonly decodesReferences = true;
  readonly indexesTags = false;
  readonly readsAllComments: boolean;
  readonly names: DeclaredNames;
  readonly checksNesting: boolean;
  readonly #policy: UndefinedNamePolicy;

  constructor(names: DeclaredNames, legacy: boolean, checksNesting: boolean) {
    const { undefinedMetaTags, indexComments } = names.schema.content;
    this.names = names;
    this.readsAllComments = indexComments;
    this.checksNesting = checksNesting;
    // Swish-e's own XML parser has no `ignore`.
    this.#policy = legacy && undefinedMetaTags === "ignore" ? "index" : undefinedMetaTags;
  }

  ruleOf(name: string, policy = this.#policy): TagRule {
    const { content } = this.names.schema;
    const meaning = this.names.meaningOf(name, policy, "xml");
    let role = withAllowedGaps(BLOCK, [name, meaning.field], content);
    if (meansAnything(meaning) || this.checksNesting) role |= REPORTED;
    if (content.undefinedXmlAttributes !== "disable" || content.xmlClassAttributes.length > 0) {
      role |= REPORTED | NEEDS_ATTRIBUTES;
    }
    const { field, properties, ignored } = meaning;
    return { name, field, policy: meaning.policy, properties, ignored, structure: 0, role };
  }

  fixedText(reference: string): string | undefined {
    return standardText(reference);
  }

  handlerFor(parsing: Parsing): MarkupHandler {
    return new XmlHandler(parsing, this);
  }
}
