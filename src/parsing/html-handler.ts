import { decodeHTML, decodeHTMLAttribute } from "entities/decode";
import type { ContentSettings } from "../config/schema.js";
import { END_TAG, REPORTED, START_TAG } from "../kernel/constants.js";
import { DEFAULT_FIELD, TITLE } from "../model/names.js";
import { Structure } from "../model/structure.js";
import type { Scope } from "./collector.js";
import { takeComment } from "./comments.js";
import { isTechnicalMeta } from "./content/boilerplate.js";
import { type DeclaredNames, meansAnything } from "./declared-names.js";
import type { Attributes, MarkupHandler, TagRule } from "./dialect.js";
import type { HtmlElement } from "./html-elements.js";
import { OpenElements, OUTSIDE_FIELDS } from "./open-elements.js";
import type { Parsing } from "./parsing.js";
import { takeOldDescription } from "./summaries.js";

export interface HtmlRule extends TagRule, Pick<HtmlElement, "isVoid" | "ends"> {}

export interface HtmlRules {
  readonly names: DeclaredNames;
  /** Swish-e's own HTML parser, as against HTML2. */
  readonly legacy: boolean;
  readonly decodesReferences: boolean;
  readonly body: HtmlRule;
  ruleOf(name: string): HtmlRule;
  metaOf(name: string): TagRule;
}

const IN_HEAD = Structure.file | Structure.head;
const IN_BODY = Structure.file | Structure.body;
const HEADING = /^h[1-6]$/;
const META_COMMENT = /^\s*META\s+(?:END|START\s+NAME\s*=\s*["']?([^"'\s]+))/i;
/** No tag has this name. */
const COMMENTED_META = "<meta>";
/** The text of a field that comments mark stays in the default field too. */
const COMMENTED_FIELD = { name: COMMENTED_META, field: DEFAULT_FIELD, properties: [], ignored: false, structure: 0 };
/** The base is repeated in each link, so a runaway one would cost quadratic time. */
const LONGEST_BASE = 2048;
const LINE_FEED = 0x0a;

/** Whether a `<title>` starts within so many lines. */
function hasEarlyTitle(body: Buffer, lines: number): boolean {
  let end = 0;
  for (let line = 0; line < lines && end < body.length; line++) end = body.indexOf(LINE_FEED, end) + 1 || body.length;
  return /<title/i.test(body.toString("latin1", 0, end));
}

/** As in a browser, all text but the title's is the body's, whatever tags the author left out. */
export class HtmlHandler implements MarkupHandler<HtmlRule> {
  readonly #parsing: Parsing;
  readonly #rules: HtmlRules;
  readonly #content: ContentSettings;
  readonly #elements: OpenElements;
  readonly #outsideBody: Scope;
  #bodyStarted = false;
  #hasEarlyTitle: boolean | undefined;
  #base: string | undefined;

  constructor(parsing: Parsing, rules: HtmlRules) {
    this.#parsing = parsing;
    this.#rules = rules;
    this.#content = rules.names.schema.content;
    this.#elements = new OpenElements(parsing);
    const { fields, hidesWords, hidesText } = parsing.collector.scope;
    parsing.collector.scope = { structure: IN_BODY, fields, hidesWords, hidesText };
    this.#outsideBody = parsing.collector.scope;
    if (meansAnything(rules.body)) this.#elements.open(rules.body);
  }

  tag(rule: HtmlRule, kind: number, attributes?: Attributes): void {
    const { name, role } = rule;
    const elements = this.#elements;
    this.#parsing.collector.kernel.core.applyTag(role & ~REPORTED, kind);
    if (name === "head" || name === "body") {
      this.#bodyStarted ||= name === "body";
      elements.close("title");
    } else if (kind === END_TAG) {
      const innermost = elements.innermost ?? "";
      // Any heading's end tag ends any other.
      elements.close(rule.structure & Structure.heading && HEADING.test(innermost) ? innermost : name);
    } else {
      while (rule.ends?.has(elements.innermost ?? "")) elements.closeInnermost();
      if (attributes) this.#takeAttributes(name, attributes);
      if (kind === START_TAG && !rule.isVoid) this.#open(rule);
    }
  }

  comment(text: string): void {
    const meta = this.#rules.legacy ? META_COMMENT.exec(text) : null;
    if (this.#rules.legacy) this.#parsing.collector.kernel.core.breakText(meta?.[1] ? 1 : 0);
    if (meta === null) {
      takeComment(text, this.#parsing.collector, this.#content);
      return;
    }
    this.#elements.close(COMMENTED_META);
    if (!meta[1]) return;
    this.#elements.open(COMMENTED_FIELD);
    this.#elements.open({ ...this.#rules.metaOf(meta[1].toLowerCase()), name: `${COMMENTED_META} name` });
  }

  decode(text: string, inAttribute: boolean): string {
    if (!this.#rules.decodesReferences) return text;
    return inAttribute ? decodeHTMLAttribute(text) : decodeHTML(text);
  }

  end(): void {
    if (this.#elements.isOpen("title")) this.#parsing.complain(2, "<title> is not closed.");
    this.#elements.closeAll();
  }

  #open(rule: HtmlRule): void {
    if (rule.name !== "title") {
      this.#elements.open(rule);
      return;
    }
    const { body, titleOnly } = this.#parsing;
    const { titleTopLines } = this.#content;
    this.#hasEarlyTitle ??= titleTopLines === undefined || hasEarlyTitle(body, titleTopLines);
    this.#elements.close("title");
    if (this.#elements.isOpen("svg") || !this.#hasEarlyTitle) return;
    const hidden = this.#scopeOfHeadTag().hidesText && !titleOnly;
    // `MetaNames title` takes the title out of the default field, unless `swishtitle` is listed too.
    const listed = this.#rules.names.field(TITLE);
    const inDefault = (rule.field === undefined || listed !== undefined) && listed !== DEFAULT_FIELD;
    const fields = inDefault ? [DEFAULT_FIELD, listed ?? TITLE] : [listed ?? TITLE];
    const ownScope = { structure: IN_HEAD | Structure.title, fields, hidesWords: hidden, hidesText: hidden };
    this.#elements.open(rule, ownScope);
  }

  /** The body is open from the start, but IgnoreMetaTags must tell it from the head. */
  #scopeOfHeadTag(): Scope {
    const { scope } = this.#parsing.collector;
    if (this.#bodyStarted) return scope;
    if (this.#content.ignoredTags.includes("head")) return { ...scope, hidesWords: true, hidesText: true };
    return this.#rules.body.ignored ? this.#outsideBody : scope;
  }

  #takeAttributes(tag: string, attributes: Attributes): void {
    const { linksField, imageLinksField, summaryLength } = this.#content;
    if (tag === "meta") {
      this.#takeMeta(attributes.get("name")?.trim().toLowerCase(), attributes.get("content"));
      if (summaryLength) takeOldDescription(attributes, this.#parsing.collector.properties, this.#content);
    } else if (tag === "base") this.#base ??= attributes.get("href")?.slice(0, LONGEST_BASE);
    else if (tag === "a") this.#takeLink(attributes.get("href"), linksField);
    else if (tag === "img") {
      this.#takeLink(attributes.get("src"), imageLinksField);
      this.#takeAltText(attributes.get("alt"));
    }
  }

  #takeMeta(name: string | undefined, value: string | undefined): void {
    if (!name || value === undefined) return;
    if (name === "robots" && this.#content.obeyRobotsNoIndex && /\b(noindex|none)\b/i.test(value)) {
      this.#parsing.barred = true;
    }
    const { names } = this.#rules;
    if (this.#content.mainContent && isTechnicalMeta(name) && !names.field(name) && !names.property(name)) return;
    const structure = this.#bodyStarted ? IN_BODY : IN_HEAD;
    const { hidesWords, hidesText } = this.#scopeOfHeadTag();
    this.#elements.addValue(this.#rules.metaOf(name), value, {
      structure,
      fields: OUTSIDE_FIELDS,
      hidesWords,
      hidesText,
    });
  }

  #takeLink(target: string | undefined, field: string | undefined): void {
    if (!target || field === undefined) return;
    const { collector, path } = this.#parsing;
    const text = this.#content.absoluteLinks ? absolute(target.trim(), this.#base ?? path) : target;
    collector.defer(text, [field], collector.scope.structure);
  }

  #takeAltText(text: string | undefined): void {
    const { altTextTag } = this.#content;
    if (!text || altTextTag === undefined) return;
    const rules = this.#rules;
    if (altTextTag === "as-text") this.#elements.addValue(rules.ruleOf("span"), text);
    else this.#elements.addValue(rules.legacy ? rules.metaOf(altTextTag) : rules.ruleOf(altTextTag), text);
  }
}

/** `base` is a URL, or the path of a file. */
function absolute(target: string, base: string): string {
  const root = "file:///";
  if (URL.canParse(target)) return target;
  if (URL.canParse(target, base)) return new URL(target, base).href;
  return URL.canParse(target, root) ? new URL(target, new URL(base, root)).href.replace(root, "/") : target;
}
