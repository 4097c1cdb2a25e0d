// JSON, JSON Lines and Jupyter notebooks.
import type { Conversion, Input } from "./conversion.js";
import type { HtmlPage } from "./html-page.js";
import { addHtml, withoutHtml } from "./markup.js";

const ESCAPED: Readonly<Record<string, string>> = { b: " ", f: " ", n: "\n", r: " ", t: " " };
const DATA_URL = /\bdata:[\w/+.;=-]*base64,[\w+/=]+/g;

/** Goes by the quotes alone, so that comments, a missing end or one value a line cost nothing. */
export function readJson({ bytes, charset }: Input, { page, textOf }: Conversion): void {
  addJson(textOf(bytes, charset), page);
}

function addJson(json: string, page: HtmlPage): void {
  let start = 0;
  let inString = false;
  function add(text: string): void {
    if (inString) page.addBlock(withoutHtml(unescaped(text).replace(DATA_URL, " ")));
    else for (const value of text.split(/[[\]{}:,]|\bnull\b/)) page.addBlock(value);
  }
  for (const { 0: mark, index } of json.matchAll(/\\.|["\n]/g)) {
    if (mark.length > 1) continue;
    add(json.slice(start, index));
    start = index + 1;
    inString = mark === '"' && !inString;
  }
  add(json.slice(start));
}

function unescaped(text: string): string {
  return text.replace(/\\(?:u([\da-f]{4})|(.))/gi, (_, digits?: string, letter = "") =>
    digits === undefined ? (ESCAPED[letter] ?? letter) : String.fromCharCode(Number.parseInt(digits, 16)),
  );
}

function member(value: unknown, name: string): unknown {
  return typeof value === "object" && value !== null ? Reflect.get(value, name) : undefined;
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** A notebook holds a text as one string, or as a list of lines. */
function joined(value: unknown): string {
  return typeof value === "string" ? value : listOf(value).join("");
}

/** Takes the cells and what they printed, and leaves out pictures and settings. Version 3 has its cells in worksheets. */
export function readNotebook({ bytes, charset }: Input, { page, textOf, warn }: Conversion): void {
  const json = textOf(bytes, charset);
  let notebook: unknown;
  try {
    notebook = JSON.parse(json);
  } catch {
    warn("it is not valid JSON, so its settings and pictures are indexed as text");
  }
  const cells = [notebook, ...listOf(member(notebook, "worksheets"))].flatMap((owner) =>
    listOf(member(owner, "cells")),
  );
  if (!cells.some((cell) => member(cell, "cell_type"))) {
    if (member(notebook, "nbformat") === undefined) addJson(json, page);
    return;
  }
  page.describe("title", joined(member(member(notebook, "metadata"), "title")));
  for (const cell of cells) {
    const source = joined(member(cell, "source") ?? member(cell, "input")).replace(DATA_URL, " ");
    const type = member(cell, "cell_type");
    const text = type === "markdown" ? withoutHtml(source) : source;
    if (type === "markdown") page.describe("title", /^#+ +(.*)/m.exec(text)?.[1] ?? "");
    else if (type === "heading") page.describe("title", text);
    page.addParagraphs(text);
    for (const output of listOf(member(cell, "outputs"))) addOutput(output, page);
  }
}

function addOutput(output: unknown, page: HtmlPage): void {
  // Version 3 has the forms of a result in the output itself, under short names.
  const data = member(output, "data");
  const html = member(data, "text/html") ?? member(output, "html");
  const json = member(data, "application/json");
  const blocksBefore = page.blocks;
  if (html !== undefined) addHtml(joined(html), page);
  else if (json !== undefined) addJson(JSON.stringify(json), page);
  // Beside a richer form, the plain one is often only the name of a class.
  if (page.blocks === blocksBefore) {
    const plain = joined(member(data, "text/markdown") ?? member(data, "text/plain") ?? member(output, "text"));
    const latex = member(data, "text/latex") ?? member(output, "latex");
    page.addParagraphs(latex !== undefined && /^(<.*>)?$/.test(plain) ? joined(latex) : plain);
  }
  for (const name of ["ename", "evalue"]) page.addParagraphs(joined(member(output, name)));
}
