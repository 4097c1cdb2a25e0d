// The text of HTML, XML and SVG, where it must go into a converter's page.
import { decodeHTML } from "entities/decode";
import { Parser } from "htmlparser2";
import type { Conversion, Input } from "./conversion.js";
import type { HtmlPage } from "./html-page.js";
import { rolesOf, TextCollector, type Vocabulary } from "./text-collector.js";
import { type Attributes, createXmlParser } from "./zip-package.js";

const HTML_BLOCKS =
  "address article aside blockquote body caption center dd details div dl dt figcaption figure footer form header " +
  "hr html li main nav ol option p pre section summary svg table td text th tr ul";

const INLINE_TAGS = "a b big code del em font i ins kbd mark s small span strong sub tt u";
const INLINE_TAG = new RegExp(`^(${INLINE_TAGS.replaceAll(" ", "|")})$`, "i");
const TAG_NAMES = `${HTML_BLOCKS} ${INLINE_TAGS} h[1-6] br img sup tbody thead iframe`.replaceAll(" ", "|");
const CODE_OR_HTML = new RegExp(`\`+[^\`]*\`+|</?(${TAG_NAMES})(?:\\s+[\\w-]+\\s*=[^<>]*|\\s*/?)>|&#?\\w+;`, "gi");

function htmlRoles(skipped: string): Vocabulary["roles"] {
  // The marks of notes are superscripts, and must not cling to the word before them.
  return rolesOf({ block: HTML_BLOCKS, heading: "h1 h2 h3 h4 h5 h6", space: "br img sup", skip: skipped });
}

export const XHTML: Vocabulary = {
  roles: htmlRoles("head rp rt script style"),
  decode: (text: string): string => decodeHTML(text),
};

// <head> is not skipped, since mail often leaves it unclosed. Word puts its settings in <xml>.
const HTML: Vocabulary = { roles: htmlRoles("title rp rt script style xml") };

const SVG: Vocabulary = {
  roles: rolesOf({
    block: `${HTML_BLOCKS} title desc flowPara flowDiv textPath textArea foreignObject`,
    space: "br tbreak",
    // Illustrator keeps its own copy of the drawing in <i:pgf> or <i:aipgf>.
    skip: "metadata script style pgf aipgf",
  }),
};

/** Adds the text of an HTML page, and returns its title. */
export function addHtml(html: string, page: HtmlPage): string {
  const collector = new TextCollector(HTML, page);
  let title = "";
  let inTitle = false;
  new Parser({
    onopentag(name: string, attributes: Attributes): void {
      inTitle = name === "title" && title === "";
      collector.open(name, attributes);
    },
    ontext(text: string): void {
      if (inTitle) title += text;
      collector.text(text);
    },
    onclosetag(name: string): void {
      inTitle = false;
      collector.close(name);
    },
  }).end(html);
  collector.close("html");
  return title;
}

/** Text that may have HTML in it, as Markdown and the strings of JSON do. Code in backquotes stays as it is. */
export function withoutHtml(text: string): string {
  if (!/<\/[a-z]\w*>|<(br|img)[\s/>]/i.test(text)) return text;
  return text.replace(CODE_OR_HTML, (whole, tag?: string) => {
    if (tag === undefined) return whole.startsWith("`") ? whole : decodeHTML(whole);
    return INLINE_TAG.test(tag) ? "" : " ";
  });
}

/** Every element parts words, as in the indexer's own reading of XML. */
export function addXml(xml: string, page: HtmlPage): void {
  let gathered = "";
  const flush = (): void => {
    page.addBlock(gathered);
    gathered = "";
  };
  createXmlParser({ open: flush, close: flush, text: (text) => (gathered += text) }).end(xml);
  flush();
}

export function readSvg({ bytes, charset }: Input, { page, textOf }: Conversion): void {
  const collector = new TextCollector(SVG, page);
  const path: string[] = [];
  let title = "";
  let line: Attributes = {};
  createXmlParser({
    open(name: string, attributes: Attributes): void {
      path.push(name);
      if (name === "tspan" && startsLine(attributes, line)) collector.text(" ");
      if (name === "text" || attributes.x !== undefined || attributes.y !== undefined) line = attributes;
      collector.open(name, attributes);
    },
    text(text: string): void {
      if (path.length === 2 && path[1] === "title") title += text;
      else collector.text(text);
    },
    close(name: string): void {
      path.pop();
      collector.close(name);
    },
  }).end(withEntitiesExpanded(textOf(bytes, charset, "xml")));
  page.describe("title", title);
}

/** Replaces the entities that the DOCTYPE declares, and HTML's. Values are short and are not expanded in turn. */
function withEntitiesExpanded(svg: string): string {
  const start = svg.search(/<!DOCTYPE[^[<>]*\[/);
  const length = start < 0 ? -1 : svg.slice(start).search(/\]\s*>/);
  const subset = length < 0 ? "" : svg.slice(start, svg.indexOf(">", start + length) + 1);
  const declarations = subset.matchAll(/<!ENTITY\s+([\w.-]+)\s+(?:"([^"]{0,200})"|'([^']{0,200})')/g);
  const values = new Map(Array.from(declarations, ([, name, double, single]) => [name, double ?? single]));
  return svg
    .replace(subset, "")
    .replace(
      /&(?!(?:lt|gt|amp|quot|apos);)([\w.-]+);/g,
      (whole, name: string) => values.get(name) ?? decodeHTML(whole),
    );
}

/** A span may only change the style or the spacing inside a word. One that moves down, or back, starts a line. */
function startsLine({ x, y, dy }: Attributes, line: Attributes): boolean {
  if (Number.parseFloat(dy ?? "0") !== 0 || (y !== undefined && y !== line.y)) return true;
  return x !== undefined && Number.parseFloat(x) <= Number.parseFloat(line.x ?? "0");
}
