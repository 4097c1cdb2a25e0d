import { posix } from "node:path";
import { unescape as unescapePercents } from "node:querystring";
import { setImmediate } from "node:timers/promises";
import { crc32 } from "node:zlib";
import { Parser } from "htmlparser2";
import yauzl from "yauzl";
import { messageOf } from "../../model/errors.js";
import { damaged, encrypted, tooLarge } from "../failures.js";
import type { FilterJob } from "../filter-job.js";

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
  readonly #zip: yauzl.ZipFile;
  readonly #entries = new Map<string, yauzl.Entry>();
  readonly #job: FilterJob;
  #unpackedBytes = 0;

  private constructor(zip: yauzl.ZipFile, job: FilterJob) {
    this.#zip = zip;
    this.#job = job;
  }

  static async open(bytes: Buffer, job: FilterJob): Promise<ZipPackage> {
    try {
      // Names are taken as UTF-8 whatever their flag says, as the links between parts need.
      const zip = await yauzl.fromBufferPromise(bytes, { decodeStrings: false });
      const opened = new ZipPackage(zip, job);
      for await (const entry of zip.eachEntry()) {
        job.throwIfStopped();
        opened.#entries.set(String(entry.fileName).replaceAll("\\", "/").toLowerCase(), entry);
      }
      return opened;
    } catch (error) {
      throw damaged(/^End of central directory/i.test(messageOf(error)) ? "it is cut short" : error);
    }
  }

  has(part: string): boolean {
    return this.#entries.has(part.toLowerCase());
  }

  /** Streams a part through `handler`. Entities of a DTD are never fetched or expanded. */
  async parse(part: string, handler: XmlHandler): Promise<void> {
    const entry = this.#entries.get(part.toLowerCase());
    if (entry === undefined) throw damaged(`${part} is missing`);
    if (entry.isEncrypted()) throw encrypted();
    // yauzl fails a part that outgrows its stated size.
    this.#unpackedBytes += entry.uncompressedSize;
    if (this.#unpackedBytes > this.#job.maxBytes) throw tooLarge("it unpacks to", this.#job.maxBytes);
    const parser = createParser(handler);
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    let checksum = 0;
    try {
      this.#job.throwIfStopped();
      for await (const chunk of await this.#zip.openReadStreamPromise(entry)) {
        checksum = crc32(chunk, checksum);
        decoder ??= new TextDecoder(chunk[0] === 0xff ? "utf-16le" : chunk[0] === 0xfe ? "utf-16be" : "utf-8");
        parser.write(decoder.decode(chunk, { stream: true }));
        // A stored part never waits for zlib, and would keep timers and other documents waiting.
        await setImmediate();
        this.#job.throwIfStopped();
      }
      if (checksum !== entry.crc32) throw damaged(`${part} fails its checksum`);
      parser.end();
    } catch (error) {
      throw damaged(error);
    }
  }

  /** The elements of a small part, in order; none if the part is absent. */
  async elements(part: string): Promise<XmlElement[]> {
    const elements: XmlElement[] = [];
    let current: XmlElement | undefined;
    if (!this.has(part)) return elements;
    await this.parse(part, {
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
    });
    return elements;
  }
}

/** The part that a link in the part `from` names. */
export function resolvePart(from: string, link: string): string {
  return posix.resolve("/", posix.dirname(from), unescapePercents(link.replace(/#.*/s, ""))).slice(1);
}

function createParser(handler: XmlHandler): Parser {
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
