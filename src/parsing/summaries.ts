// Summarize: a description for a document that has none, and a title for plain text.
import { defineProperty } from "../config/defaults.js";
import type { ContentSettings, PropertyDefinition } from "../config/schema.js";
import { DESCRIPTION, TITLE } from "../model/names.js";
import { type PropertyValues, truncated } from "./property-values.js";

/** Kept among a document's properties while it is read. No real property has such a name. */
const META = " meta";
const HEADINGS = " headings";
const PARAGRAPHS = " paragraphs";

const TEXT_SAMPLE_BYTES = 16 * 1024;
const MAX_TITLE_LENGTH = 200;

/** Where an HTML element's text is kept in case the summary needs it. A meta tag is called `meta NAME`. */
export function summarySourceOf(tag: string, { summaryLength }: ContentSettings): PropertyDefinition | undefined {
  const name = tag === "meta description" ? META : tag === "p" ? PARAGRAPHS : /^h[1-6]$/.test(tag) ? HEADINGS : "";
  if (summaryLength === undefined || name === "") return undefined;
  return { ...defineProperty(name, "string", true), maxLength: summaryLength };
}

function describe(properties: PropertyValues, text: string | undefined, length: number): void {
  if (text && !properties.values.has(DESCRIPTION)) properties.values.set(DESCRIPTION, truncated(text, length));
}

export function summariseMarkup(properties: PropertyValues, length: number): void {
  const [meta, headings, paragraphs] = [META, HEADINGS, PARAGRAPHS].map((name) => properties.text(name));
  for (const name of [META, HEADINGS, PARAGRAPHS]) properties.values.delete(name);
  // A lone heading that repeats the title tells nothing new.
  const repeatsTitle = headings !== undefined && properties.text(TITLE)?.includes(headings);
  describe(properties, meta ?? (repeatsTitle ? (paragraphs ?? headings) : (headings ?? paragraphs)), length);
}

export function summariseText(properties: PropertyValues, body: Buffer, length: number): void {
  const sample = body.toString("utf8", 0, TEXT_SAMPLE_BYTES).replace(/\r\n?/g, "\n").trimStart();
  const [firstLine] = sample.split("\n", 1);
  // Markdown and its kin mark a title with leading hashes or an underline.
  const title = firstLine.replace(/^#+\s/, "").trim();
  const rest = sample.slice(firstLine.length).replace(/^\n[=~-]{3,}/, "");
  if (title !== "") properties.values.set(TITLE, truncated(title, MAX_TITLE_LENGTH));
  describe(
    properties,
    rest
      .trimStart()
      .split(/\n[ \t]*\n/, 1)[0]
      .replace(/\s+/g, " ")
      .trim(),
    length,
  );
}
