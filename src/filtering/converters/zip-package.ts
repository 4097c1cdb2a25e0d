// What Office Open XML, OpenDocument and EPUB share: XML parts in a zip file, links between them, and metadata.
import { posix } from "node:path";
import { unescape as unescapePercents } from "node:querystring";
import { buffer } from "node:stream/consumers";
import { Parser } from "htmlparser2";
import type { ArchiveEntry } from "../containers/byte-stream.js";
import type { ZipReader } from "../containers/zip.js";
import { damaged, tooLarge } from "../failures.js";
import type { HtmlPage, MetadataName } from "./html-page.js";

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Elements come by their local names, since a file may choose any prefix. */
export interface XmlHandler {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
  /** Leave entities in the text, for XHTML, which has more of them than XML. */
  readonly keepsEntities?: boolean;
}

export interface XmlElement {
  readonly name: string;
  readonly attributes: Attributes;
  /** Its own text, up to its first child. */
  text: string;
}

const MAX_DEPTH = 1000;
const MAX_LISTED_ELEMENTS = 500_000;

/** The XML parts of a zip file. Only the parts that are read are unpacked, and together they have a bound. */
export class ZipPackage {
  readonly #entries: ReadonlyMap<string, ArchiveEntry>;
  readonly #maxBytes: number;
  #unpackedBytes = 0;

  constructor(zip: ZipReader, maxBytes: number) {
    this.#entries = new Map(zip.entries.map((entry) => [entry.name.toLowerCase(), entry]));
    this.#maxBytes = maxBytes;
  }

  get parts(): string[] {
    return Array.from(this.#entries.values(), ({ name }) => name);
  }

  has(part: string): boolean {
    return this.#entries.has(part.toLowerCase());
  }

  bytes(part: string): Promise<Buffer> {
    return buffer(this.#chunksOf(part));
  }

  /** Streams a part through `handler`. Entities of a DTD are never fetched or expanded. */
  async parse(part: string, handler: XmlHandler): Promise<void> {
    const parser = createXmlParser(handler);
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    try {
      for await (const chunk of this.#chunksOf(part)) {
        decoder ??= new TextDecoder(chunk[0] === 0xff ? "utf-16le" : chunk[0] === 0xfe ? "utf-16be" : "utf-8");
        parser.write(decoder.decode(chunk, { stream: true }));
      }
      parser.end();
    } catch (error) {
      throw damaged(error);
    }
  }

  #chunksOf(part: string): AsyncIterable<Buffer> {
    const entry = this.#entries.get(part.toLowerCase());
    if (entry === undefined) throw damaged(`${part} is missing`);
    // A part that outgrows its stated size fails.
    this.#unpackedBytes += entry.size;
    if (this.#unpackedBytes > this.#maxBytes) throw tooLarge("it unpacks to", this.#maxBytes);
    return entry.chunks();
  }

  /** The elements of a small part, in order; none if the part is absent. */
  async elements(part: string): Promise<XmlElement[]> {
    const elements: XmlElement[] = [];
    if (this.has(part)) await this.parse(part, elementLister(elements, part));
    return elements;
  }
}

/** Adds each element to `elements`. `part` names their source in an error. */
export function elementLister(elements: XmlElement[], part: string): XmlHandler {
  let current: XmlElement | undefined;
  return {
    open(name: string, attributes: Attributes): void {
      current = { name, attributes, text: "" };
      if (elements.push(current) > MAX_LISTED_ELEMENTS) throw damaged(`${part} has too many elements`);
    },
    text(text: string): void {
      if (current !== undefined) current.text += text;
    },
    close(): void {
      current = undefined;
    },
  };
}

/** The part that a link in the part `from` names. */
export function resolvePart(from: string, link: string): string {
  return posix.resolve("/", posix.dirname(from), unescapePercents(link.replace(/#.*/s, ""))).slice(1);
}

export function createXmlParser(handler: XmlHandler): Parser {
  const localName = (name: string): string => name.slice(name.indexOf(":") + 1);
  let depth = 0;
  return new Parser(
    {
      onopentag(name: string, attributes: Attributes): void {
        if (++depth > MAX_DEPTH) throw damaged(`its elements nest more than ${MAX_DEPTH} deep`);
        handler.open?.(localName(name), attributes);
      },
      ontext: (text: string): void => handler.text?.(text),
      onclosetag(name: string): void {
        depth--;
        handler.close?.(localName(name));
      },
    },
    { xmlMode: true, decodeEntities: !handler.keepsEntities },
  );
}

/** Element names and what they give, the better source first. */
export type MetadataSources = readonly (readonly [element: string, name: MetadataName])[];

/** Takes a page's metadata from the Dublin Core elements that each of the zipped formats uses in its own way. */
export function describeFrom(elements: readonly XmlElement[], sources: MetadataSources, page: HtmlPage): void {
  const common: MetadataSources = [
    ["title", "title"],
    ["description", "description"],
  ];
  for (const [elementName, name] of [...common, ...sources]) {
    for (const element of elements) if (element.name === elementName) page.describe(name, element.text);
  }
}

/** A link from one part of a .docx, .xlsx or .pptx to another. */
export interface Relationship {
  readonly id: string;
  /** The last word of the type's URI, which the strict and transitional forms share: `footnotes`. */
  readonly type: string;
  readonly part: string;
}

/** The links of `part` (of the package, for "") to parts that exist. */
export async function relationshipsOf(zip: ZipPackage, part: string): Promise<Relationship[]> {
  const elements = await zip.elements(posix.join(posix.dirname(part), "_rels", `${posix.basename(part)}.rels`));
  return elements
    .filter(({ attributes }) => attributes.Target !== undefined && attributes.TargetMode !== "External")
    .map(({ attributes: { Id = "", Type = "", Target = "" } }) => ({
      id: Id,
      type: posix.basename(Type),
      part: resolvePart(part, Target),
    }))
    .filter((relationship) => zip.has(relationship.part));
}

/** The value of `r:id`, under whatever prefix. */
export function relationshipIdOf(attributes: Attributes): string | undefined {
  return Object.entries(attributes).find(([name]) => name.endsWith(":id"))?.[1];
}
