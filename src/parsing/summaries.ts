// Summarize: a description for a document that has none, and a title for plain text.
import { defineProperty } from "../config/defaults.js";
import type { ContentSettings } from "../config/schema.js";
import { DESCRIPTION, TITLE } from "../model/names.js";
import type { Attributes } from "./dialect.js";
import { type GatheredProperty, type PropertyValues, truncated } from "./property-values.js";

/** Kept among a document's properties while it is read. No real property has such a name. */
const META = " meta";
const HEADINGS = " headings";
const PARAGRAPH = " paragraph";
const BODY = " body";
const STAND_IN = " stand-in";

const TEXT_SAMPLE_BYTES = 16 * 1024;
const MAX_BYTES_PER_CHARACTER = 4;
const MAX_TITLE_LENGTH = 200;

function sourceNameOf(tag: string): string | undefined {
  if (tag === "meta description") return META;
  if (tag === "p") return PARAGRAPH;
  if (tag === "body") return BODY;
  return /^h[1-6]$/.test(tag) ? HEADINGS : undefined;
}

/** Where an HTML element's text is kept in case the summary needs it. A meta tag is called `meta NAME`. */
export function summarySourceOf(tag: string, { summaryLength }: ContentSettings): GatheredProperty | undefined {
  const name = summaryLength === undefined ? undefined : sourceNameOf(tag);
  if (summaryLength === undefined || name === undefined) return undefined;
  return { ...defineProperty(name, "string", true), maxLength: summaryLength, firstOnly: name !== HEADINGS };
}

/** Swish-e's own HTML parser stores the body of a page that lacks the element of StoreDescription. */
export function standInFor(description: GatheredProperty): GatheredProperty {
  return { ...description, name: STAND_IN, firstOnly: true };
}

export function takeStandIn(properties: PropertyValues): void {
  describe(properties, properties.text(STAND_IN), 0);
  properties.values.delete(STAND_IN);
}

/** Old pages write `http-equiv` for `name`, or `contents` for `content`. Such a tag gives no words, only a summary. */
export function takeOldDescription(attributes: Attributes, properties: PropertyValues, content: ContentSettings): void {
  const name = attributes.get("name") ?? attributes.get("http-equiv");
  const source = summarySourceOf(`meta ${name?.trim().toLowerCase()}`, content);
  if (source) properties.add(source, tidy(attributes.get("content") ?? attributes.get("contents")));
}

function tidy(text = ""): string {
  return text.replace(/[\s\p{Cc}]+/gu, " ").trim();
}

function describe(properties: PropertyValues, text: string | undefined, length: number): void {
  if (text && !properties.values.has(DESCRIPTION)) properties.values.set(DESCRIPTION, truncated(text, length));
}

export function summariseMarkup(properties: PropertyValues, length: number): void {
  const [meta, headings, paragraph, body] = [META, HEADINGS, PARAGRAPH, BODY].map((name) => {
    const text = tidy(properties.text(name));
    properties.values.delete(name);
    return text;
  });
  // A lone heading that repeats the title tells nothing new.
  const repeatsTitle = properties.text(TITLE)?.includes(headings);
  describe(properties, meta || (repeatsTitle ? "" : headings) || paragraph || body, length);
}

export function summariseText(properties: PropertyValues, body: Buffer, length: number): void {
  const whole = body.toString("utf8", 0, TEXT_SAMPLE_BYTES + MAX_BYTES_PER_CHARACTER * length).replace(/\r\n?/g, "\n");
  // Markdown and its kin may open with front matter, and mark a title with hashes or with rules.
  const [frontMatter = ""] = /^---\n[\w-]+:.*?\n---\n/s.exec(whole) ?? [];
  const sample = whole
    .slice(frontMatter.length)
    .replace(/^(?:(.*)\n)?([=~*#-])\2{2,}[ \t]*$/gm, (_, above = "") => (above.trim() === "" ? "" : `# ${above}`))
    .trimStart();
  const statedTitle = /^title:[ \t]*(["']?)(.+)\1$/m.exec(frontMatter)?.[2];
  const firstLine = statedTitle === undefined || /^#+\s/.test(sample) ? sample.split("\n", 1)[0] : "";
  const title = tidy(statedTitle ?? firstLine.replace(/^(?:#+\s)+/, ""));
  if (title !== "") properties.values.set(TITLE, truncated(title, MAX_TITLE_LENGTH));
  const rest = sample
    .slice(firstLine.length)
    .replace(/^#+ .*$/gm, "")
    .trimStart();
  describe(properties, tidy(rest.split(/\n[ \t]*\n/, 1)[0]), length);
}
