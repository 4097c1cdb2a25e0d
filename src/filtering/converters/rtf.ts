// Rich Text Format, by Microsoft's specification 1.9.1.
import { isAscii, isUtf8 } from "node:buffer";
import { detectEncoding } from "../../decoding/detect-encoding.js";
import { decode } from "../../model/encodings.js";
import { encodingOfCodePage } from "./code-pages.js";
import type { Conversion, Input } from "./conversion.js";
import type { MetadataName } from "./html-page.js";
import { embedOle1Object } from "./ole-objects.js";
import { rolesOf, TextCollector } from "./text-collector.js";
import { textOfFieldCode } from "./word-97.js";

/** Where the text of a group goes. Under `structure` there is none, but groups further in may have some. */
type Destination = "text" | "structure" | "twice" | "skip" | "fonts" | "field" | "object" | "property" | MetadataName;

/** The kinds of text for which \af can name a font other than that of \f: double-byte and right-to-left. */
type Script = "dbch" | "rtlch";

interface Group {
  destination: Destination;
  font: number | undefined;
  script?: Script;
  scriptFonts?: Readonly<Partial<Record<Script, number>>>;
  /** How many characters follow each \u, for readers that know no Unicode. */
  fallbackLength: number;
  isDeleted: boolean;
  /** What the group's end closes. */
  opened?: "aside" | "value";
}

const TOKEN = /\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|\\'([\da-fA-F]{2})|\\(.)|([{}])|([^\\{}\r\n]+)/gs;

function table<Value>(entries: readonly (readonly [words: string, value: Value])[]): Map<string, Value> {
  return new Map(entries.flatMap(([words, value]) => words.split(" ").map((word) => [word, value] as const)));
}

const DESTINATIONS = table<Destination | "aside">([
  ["footnote annotation shptxt dptxbxtext header headerl headerr headerf footer footerl footerr footerf", "aside"],
  ["info shpinst shpgrp do sp", "structure"],
  // The name of a shape's property. Its value follows under \sv.
  ["sn", "property"],
  // It holds a text in the code page, and then in Unicode under \ud.
  ["upr", "twice"],
  ["fonttbl", "fonts"],
  ["objdata", "object"],
  ["fldinst", "field"],
  ["title", "title"],
  ["author", "author"],
  ["subject", "subject"],
  ["keywords", "keywords"],
  ["doccomm", "description"],
  ["creatim revtim", "date"],
  [
    "colortbl stylesheet listtable listoverridetable revtbl pict shprslt nonshppict nonesttables listtext " +
      "pntext pntxta pntxtb xe tc txe ftnsep ftnsepc aftnsep aftnsepc NeXTGraphic",
    "skip",
  ],
]);

const CHARACTERS = table([
  ["line tab emspace enspace qmspace ~", " "],
  ["emdash", "—"],
  ["endash", "–"],
  ["bullet", "•"],
  ["lquote", "‘"],
  ["rquote", "’"],
  ["ldblquote", "“"],
  ["rdblquote", "”"],
  ["zwnj", "\u200c"],
  ["zwj", "\u200d"],
  ["_", "-"],
]);

const BREAKS = new Set(["par", "sect", "page", "column", "cell", "nestcell", "row", "nestrow", "\n", "\r"]);
const DOCUMENT_CODE_PAGES: Readonly<Record<string, number>> = { mac: 10000, pc: 437, pca: 850 };
const DATE_PARTS = new Set(["yr", "mo", "dy"]);
const ANSI_CHARSET = 0;
const SYMBOL_CHARSET = 2;
/** By the number after \fcharset. */
const CODE_PAGES: Readonly<Record<number, number>> = {
  77: 10000,
  78: 10001,
  79: 10003,
  80: 10008,
  81: 10002,
  85: 10006,
  86: 10081,
  88: 10029,
  89: 10007,
  128: 932,
  129: 949,
  130: 1361,
  134: 936,
  136: 950,
  161: 1253,
  162: 1254,
  163: 1258,
  177: 1255,
  178: 1256,
  186: 1257,
  204: 1251,
  222: 874,
  238: 1250,
  254: 437,
  255: 850,
};
/** Before \fcharset, a font showed its code page in the last word of its name, as in "Arial Cyr". */
const FONT_NAME_ENDINGS = table([
  ["ce", 1250],
  ["cyr", 1251],
  ["greek", 1253],
  ["tur", 1254],
  ["(hebrew)", 1255],
  ["(arabic)", 1256],
  ["baltic", 1257],
]);

export async function readRtf({ bytes }: Input, conversion: Conversion): Promise<void> {
  // An editor may have saved the file again as UTF-8 or UTF-16.
  const isPlain = bytes[0] === 0x7b && bytes[1] !== 0 && (isAscii(bytes) || !isUtf8(bytes) || bytes.includes("\\bin"));
  const source = isPlain ? bytes.toString("latin1") : conversion.textOf(bytes).replace(/[^\0-\x7f]/g, asUnicodeWord);
  const reader = new RtfReader(source, conversion);
  reader.read();
  if (reader.isCutShort) conversion.warn("it is cut short");
  for (const hex of reader.objects) await embedOle1Object(Buffer.from(hex.replace(/\s/g, ""), "hex"), conversion);
}

function asUnicodeWord(unit: string): string {
  return `{\\uc0\\u${unit.charCodeAt(0)}}`;
}

/** Roughly the text of a document that names no code page, to detect one from. Raw binary data ends it. */
function textBytesOf(source: string): Buffer {
  const text = source
    .replace(/\\bin\d.*/s, "")
    .replace(/\\u-?\d+ ?\\'..|\\[a-z]+-?\d* ?|[{}\r\n]/gi, "")
    .replace(/\\'([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(text, "latin1");
}

class RtfReader {
  /** The embedded objects, in hexadecimal. */
  readonly objects: string[] = [];
  readonly #source: string;
  readonly #conversion: Conversion;
  readonly #collector: TextCollector;
  readonly #outer: Group[] = [];
  #group: Group = { destination: "text", font: undefined, fallbackLength: 1, isDeleted: false };
  readonly #charsets = new Map<number | undefined, number>();
  readonly #codePages = new Map<number | undefined, number>();
  #codePage: number | undefined;
  #detectedEncoding: string | undefined;
  #defaultFont: number | undefined;
  /** Bytes wait to be decoded, since a character may take two. */
  #bytes = "";
  /** The text of a destination that is not a part of the body. */
  #value = "";
  #fallbackLeft = 0;

  constructor(source: string, conversion: Conversion) {
    this.#source = source;
    this.#conversion = conversion;
    this.#collector = new TextCollector({ roles: rolesOf({ block: "p", aside: "aside" }) }, conversion.page);
  }

  get isCutShort(): boolean {
    return this.#outer.length > 0;
  }

  read(): void {
    const source = this.#source;
    const tokens = new RegExp(TOKEN);
    const lastParagraph = source.lastIndexOf("\\par");
    let isOptional = false;
    let startsGroup = false;
    for (let token = tokens.exec(source); token !== null; token = tokens.exec(source)) {
      const [, word, parameter, hex, symbol, brace, text] = token;
      if (word === "bin") tokens.lastIndex += Math.max(Number(parameter ?? 0), 0);
      else if (brace === "{") this.#open();
      else if (brace === "}") {
        this.#close();
        // What follows the last brace is padding, unless the writer closed one group too many.
        if (this.#outer.length === 0 && tokens.lastIndex > lastParagraph) break;
      } else if (this.#group.destination === "skip") continue;
      else if (text !== undefined) this.#addBytes(text);
      else if (hex !== undefined) this.#addBytes(String.fromCharCode(Number.parseInt(hex, 16)));
      else if (symbol === "\\" || symbol === "{" || symbol === "}") this.#addBytes(symbol);
      else if (symbol !== "*")
        this.#control(word ?? symbol, parameter === undefined ? 1 : Number(parameter), isOptional);
      isOptional = startsGroup && symbol === "*";
      startsGroup = brace === "{";
    }
    this.#flush();
    for (const { opened } of [...this.#outer, this.#group]) if (opened === "aside") this.#collector.close("aside");
    this.#collector.close("p");
  }

  #open(): void {
    this.#flush();
    this.#fallbackLeft = 0;
    this.#outer.push(this.#group);
    this.#group = { ...this.#group, opened: undefined };
  }

  #close(): void {
    this.#flush();
    this.#fallbackLeft = 0;
    const { destination, opened } = this.#group;
    if (opened === "aside") this.#collector.close("aside");
    else if (opened === "value" && destination === "object") this.objects.push(this.#value);
    else if (opened === "value" && destination === "field") this.#collector.text(textOfFieldCode(this.#value));
    else if (opened === "value" && isMetadata(destination)) this.#conversion.page.describe(destination, this.#value);
    this.#group = this.#outer.pop() ?? this.#group;
  }

  #control(word: string, number: number, isOptional: boolean): void {
    this.#flush();
    const group = this.#group;
    const destination = DESTINATIONS.get(word);
    if (destination !== undefined) this.#enter(destination);
    // WordArt keeps its text in a property of its shape.
    else if (word === "sv") this.#enter(this.#value.trim() === "gtextUNICODE" ? "aside" : "skip");
    else if (word === "ud") group.destination = this.#outer.at(-2)?.destination ?? "text";
    else if (isOptional) group.destination = "skip";
    else if (group.destination === "date" && DATE_PARTS.has(word)) this.#value += String(number).padStart(2, "0");
    else if (word === "u") {
      this.#addText(String.fromCharCode(number & 0xffff));
      this.#fallbackLeft = group.fallbackLength;
    } else if (BREAKS.has(word)) {
      if (group.destination === "text" && !group.isDeleted) this.#collector.close("p");
    } else if (!CHARACTERS.has(word)) this.#setProperty(word, number);
    else if (this.#fallbackLeft > 0) this.#fallbackLeft--;
    else this.#addText(CHARACTERS.get(word) ?? "");
  }

  #enter(destination: Destination | "aside"): void {
    const group = this.#group;
    if (group.opened !== undefined) return;
    const isLesserCopy = group.destination === "twice";
    group.destination = isLesserCopy ? "skip" : destination === "aside" ? "text" : destination;
    if (isLesserCopy) return;
    if (destination === "aside") {
      group.opened = "aside";
      this.#collector.open("aside", {});
    } else if (isValue(destination)) {
      group.opened = "value";
      this.#value = "";
    }
  }

  #setProperty(word: string, number: number): void {
    const group = this.#group;
    if (word === "f" || word === "af") {
      if (word === "f") group.font = number;
      if (group.script) group.scriptFonts = { ...group.scriptFonts, [group.script]: number };
    } else if (word === "dbch" || word === "rtlch") group.script = word;
    else if (word === "loch" || word === "hich" || word === "ltrch") group.script = undefined;
    else if (word === "plain")
      Object.assign(group, { font: undefined, script: undefined, scriptFonts: undefined, isDeleted: false });
    else if (word === "deleted") group.isDeleted = number !== 0;
    else if (word === "uc") group.fallbackLength = number;
    else if (word === "deff") this.#defaultFont = number;
    else if (word === "ansicpg") this.#codePage = number || undefined;
    else if (word === "fcharset") {
      this.#charsets.set(group.font, number);
      if (number in CODE_PAGES) this.#codePages.set(group.font, CODE_PAGES[number]);
    } else if (word === "cpg" && group.destination === "fonts") this.#codePages.set(group.font, number);
    else if (Object.hasOwn(DOCUMENT_CODE_PAGES, word)) this.#codePage = DOCUMENT_CODE_PAGES[word];
  }

  #addBytes(bytes: string): void {
    this.#bytes += bytes.slice(this.#fallbackLeft);
    this.#fallbackLeft = Math.max(this.#fallbackLeft - bytes.length, 0);
  }

  #flush(): void {
    const bytes = this.#bytes;
    if (bytes === "") return;
    this.#bytes = "";
    const font = this.#currentFont();
    if (this.#group.destination === "fonts") this.#takeFontName(bytes);
    else if (!/[\x80-\xff]/.test(bytes)) this.#addText(bytes);
    else if (this.#charsets.get(font) === SYMBOL_CHARSET) this.#addText(bytes.replace(/[\x80-\xff]/g, " "));
    else this.#addText(decode(Buffer.from(bytes, "latin1"), this.#encodingOf(font)));
  }

  #currentFont(): number | undefined {
    const { font, script, scriptFonts, destination } = this.#group;
    const scriptFont = script && scriptFonts?.[script];
    if (scriptFont !== undefined && this.#codePages.has(scriptFont)) return scriptFont;
    // The title and the like are in the document's code page, whatever its default font.
    return font ?? (isMetadata(destination) ? -1 : this.#defaultFont);
  }

  #takeFontName(name: string): void {
    const { font } = this.#group;
    const codePage = FONT_NAME_ENDINGS.get(/ ([^\s;]+);/.exec(name.toLowerCase())?.[1] ?? "");
    if (codePage !== undefined && !this.#codePages.has(font)) this.#codePages.set(font, codePage);
  }

  #encodingOf(font: number | undefined): string {
    if (this.#codePage === undefined && this.#codePages.size === 0) {
      this.#detectedEncoding ??= detectEncoding(textBytesOf(this.#source));
      return this.#detectedEncoding;
    }
    // \fcharset0 means windows-1252 if another font has the document's code page (as Word writes it), else that page.
    const own = this.#codePage ?? 1252;
    const isWestern = this.#charsets.get(font) === ANSI_CHARSET && [...this.#codePages.values()].includes(own);
    const codePage = this.#codePages.get(font) ?? (isWestern ? 1252 : own);
    const encoding = encodingOfCodePage(codePage);
    if (encoding === undefined)
      this.#conversion.warn(`some of its text is in code page ${codePage}, which is not known`);
    return encoding ?? "windows-1252";
  }

  #addText(text: string): void {
    const { destination, isDeleted } = this.#group;
    if (destination === "text" && !isDeleted) this.#collector.text(text);
    else if (isValue(destination)) this.#value += text;
  }
}

function isMetadata(destination: string): destination is MetadataName {
  return /^(title|author|subject|keywords|description|date)$/.test(destination);
}

function isValue(destination: string): boolean {
  return /^(object|field|property)$/.test(destination) || isMetadata(destination);
}
