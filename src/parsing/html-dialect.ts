import { decodeHTML } from "entities/decode";
import type { PropertyDefinition } from "../config/schema.js";
import {
  EMPHASIS,
  ENDS_WORD,
  GAP_AT_END,
  GAP_AT_START,
  HEADING,
  NEEDS_ATTRIBUTES,
  REPORTED,
  SPLITS_WORD,
} from "../kernel/constants.js";
import { TITLE } from "../model/names.js";
import { Structure } from "../model/structure.js";
import { type DeclaredNames, type Meaning, meansAnything } from "./declared-names.js";
import type { Dialect, MarkupHandler, TagRule } from "./dialect.js";
import { BLOCK, htmlElement, LOOSELY_ENDED } from "./html-elements.js";
import { HtmlHandler, type HtmlRule, type HtmlRules } from "./html-handler.js";
import type { Element } from "./open-elements.js";
import type { Parsing } from "./parsing.js";
import type { GatheredProperty } from "./property-values.js";
import { standInFor, summarySourceOf } from "./summaries.js";
import { withAllowedGaps } from "./tag-gaps.js";

/** The handler must see these, whatever the configuration. */
const LANDMARKS = ["title", "head", "body", "svg"];
/** They are inline, but each is drawn as a box of its own. */
const CONTROLS = ["button", "label", "input", "output"];
const MOST_META_RULES = 1000;

export class HtmlDialect implements Dialect<HtmlRule>, HtmlRules {
  readonly isXml = false;
  readonly names: DeclaredNames;
  readonly legacy: boolean;
  readonly decodesReferences: boolean;
  readonly indexesTags: boolean;
  readonly readsAllComments: boolean;
  readonly body: HtmlRule;
  readonly #metaRules = new Map<string, TagRule>();
  /** An element whose end tag may be missing ends with the block around it, so all blocks must then be followed. */
  readonly #followsBlocks: boolean;

  constructor(names: DeclaredNames, legacy: boolean) {
    const { convertEntities, indexTags, indexComments } = names.schema.content;
    this.names = names;
    this.legacy = legacy;
    this.decodesReferences = convertEntities || !legacy;
    this.indexesTags = indexTags ?? false;
    this.readsAllComments = legacy || indexComments;
    this.#followsBlocks = [...LOOSELY_ENDED].some((name) => meansAnything(this.#elementOf(name)));
    this.body = this.ruleOf("body");
  }

  ruleOf(name: string): HtmlRule {
    const known = htmlElement(name);
    const element = this.#elementOf(name);
    let role = withAllowedGaps(known?.role ?? BLOCK, [name, element.field], this.names.schema.content);
    // To Swish-e's own parser, every tag ends a word and none ends a phrase.
    if (this.legacy) role = role & ENDS_WORD ? role & ~(GAP_AT_START | GAP_AT_END) : SPLITS_WORD;
    if (CONTROLS.includes(name) && this.names.schema.content.mainContent) role |= ENDS_WORD;
    if (element.structure & Structure.emphasis) role |= EMPHASIS;
    if (element.structure & Structure.heading) role |= HEADING;
    if (meansAnything(element)) role |= ENDS_WORD | REPORTED;
    if (LANDMARKS.includes(name)) role |= REPORTED;
    if (this.#followsBlocks && known?.role === BLOCK) role |= REPORTED;
    if (this.#needsAttributes(name)) role |= REPORTED | NEEDS_ATTRIBUTES;
    const { field, policy, properties, ignored, structure } = element;
    // Written out, because V8 gives each object that a spread extends a shape of its own, which slows every reader.
    return {
      name,
      field,
      policy,
      properties,
      ignored,
      structure,
      role,
      isVoid: known?.isVoid ?? false,
      ends: known?.ends,
    };
  }

  metaOf(name: string): TagRule {
    if (this.#metaRules.size > MOST_META_RULES) this.#metaRules.clear();
    const rule = this.#metaRules.get(name) ?? this.#newMetaRule(name);
    this.#metaRules.set(name, rule);
    return rule;
  }

  #newMetaRule(name: string): HtmlRule {
    const { content, search } = this.names.schema;
    const meaning = this.names.meaningOf(name, content.undefinedMetaTags, "html");
    const properties = this.#withSummarySource(meaning.properties, `meta ${name}`);
    const structure = meaning.field !== undefined || search.emphasizeMetaTags ? Structure.meta : 0;
    const { field, policy, ignored } = meaning;
    const role = withAllowedGaps(BLOCK, [name, field], content);
    return { name, field, policy, properties, ignored, structure, role, isVoid: false, ends: undefined };
  }

  fixedText(reference: string): string {
    return decodeHTML(reference);
  }

  handlerFor(parsing: Parsing): MarkupHandler<HtmlRule> {
    return new HtmlHandler(parsing, this);
  }

  #elementOf(name: string): Element {
    const known = htmlElement(name);
    const policy = known ? "index" : this.names.schema.content.undefinedMetaTags;
    const meaning = this.legacy ? this.#legacyMeaningOf(name) : this.names.meaningOf(name, policy, "html");
    const title = name === "title" ? this.names.property(TITLE) : undefined;
    const properties =
      title && !meaning.properties.includes(title) ? [...meaning.properties, title] : meaning.properties;
    const structure = (known?.structure ?? 0) | (meaning.field === undefined ? 0 : Structure.meta);
    return { ...meaning, name, properties: this.#withSummarySource(properties, name), structure };
  }

  /** Swish-e's own parser takes fields and properties from meta tags alone, and a description from one element. */
  #legacyMeaningOf(name: string): Meaning {
    const { descriptions, ignoredTags } = this.names.schema.content;
    const description = this.names.description("html");
    const properties: GatheredProperty[] = [];
    if (description && descriptions.html?.tag === name) properties.push({ ...description, firstOnly: true });
    else if (description && name === "body") properties.push(standInFor(description));
    return { properties, ignored: ignoredTags.includes(name) };
  }

  #withSummarySource(properties: readonly PropertyDefinition[], name: string): readonly PropertyDefinition[] {
    const source = summarySourceOf(name, this.names.schema.content);
    return source ? [...properties, source] : properties;
  }

  #needsAttributes(name: string): boolean {
    const { linksField, imageLinksField, altTextTag, absoluteLinks } = this.names.schema.content;
    if (name === "a") return linksField !== undefined;
    if (name === "img") return imageLinksField !== undefined || altTextTag !== undefined;
    return name === "meta" || (name === "base" && absoluteLinks);
  }
}
