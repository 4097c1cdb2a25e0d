import { LANGUAGE } from "../model/names.js";
import { type CompiledModule, instantiate } from "../model/web-assembly.js";
import { NAMES } from "../model/whole-names.js";
import { fieldOfKey, keyPrefixOf } from "../storage/format/term-key.js";
import type { ForwardTerms, InvertedTerms } from "../storage/segment-contents.js";
import { SPELLINGS, VARIANTS, variantOf, type WordRules } from "../words/word-rules.js";
import { CONTROL_STEP, STEP_BITS, STRUCTURE_CONTROL } from "./constants.js";
import type { Exports, Host } from "./interface.js";

/** Answers the scanner's questions about markup. The kernel remembers what it is told of each name. */
export interface MarkupListener {
  describeTag(name: string): number;
  reportTag(id: number, kind: number): void;
  /** The attributes lie between these addresses. */
  reportTagWithAttributes(id: number, kind: number, start: number, end: number): void;
  /** The text of a character reference, if it is the same in every document. */
  fixedText(reference: string): string | undefined;
  expand(reference: string): string;
}

/** Answers the questions of the lister of elements. */
export type ElementListener = Pick<Host, "describeElement" | "traitsOfElement">;

/** A document's tokens, by their numbers. */
export interface TokenRange {
  readonly first: number;
  readonly end: number;
}

export interface Occurrence {
  readonly field: string;
  readonly word: string;
  readonly position: number;
  readonly structure: number;
}

/** The kernel can still end its segment after this, but can scan no more. */
export class OverMemoryLimit extends Error {}

/** UTF-8 takes at most this many bytes for one UTF-16 unit. */
const MAX_BYTES_PER_UNIT = 3;
const LONGEST_COPIED = 32;

/** The mark of the first language. See `languageMark` in assembly/runs.ts. There is room for 64. */
const FIRST_LANGUAGE_MARK = 0x80;
const SPELLING_PREFIX = keyPrefixOf(SPELLINGS);
const LANGUAGE_PREFIX = keyPrefixOf(LANGUAGE);
const VARIANT_PREFIX = keyPrefixOf(VARIANTS);

/** Turns text into the inverted terms of one segment at a time. This class moves strings and bytes in and out. */
export class Kernel {
  /** For the calls that take and give numbers alone. */
  readonly core: Exports;
  listener!: MarkupListener;
  #elementListener!: ElementListener;
  readonly #rules: WordRules;
  readonly #fieldPrefixes = new Map<string, number>();
  /** The rules for each language met so far, in the order of their marks. */
  readonly #languages: { readonly code: string; readonly rules: WordRules }[] = [];
  #language = 0;
  #memory = Buffer.alloc(0);

  constructor(module: CompiledModule, rules: WordRules, budgetBytes: number) {
    this.#rules = rules;
    const host: Host = {
      classify: (codePoint) => rules.classify(codePoint),
      analyseRun: (start, length) => this.#analyseRun(start, length),
      stemOf: (start, length, mark) => {
        const word = this.#readAscii(start >>> 0, length);
        const stem = this.#languages[mark - FIRST_LANGUAGE_MARK].rules.codesOf(word)[0];
        return stem === word ? 0 : this.#exchange(stem);
      },
      foldUnspaced: (start, length) => this.#exchange(rules.foldUnspaced(this.#read(start, length))),
      describeTag: (start, length) => this.listener.describeTag(this.#read(start, length)),
      refuseDocument: () => {
        throw new OverMemoryLimit();
      },
      reportTag: (id, kind) => this.listener.reportTag(id, kind),
      reportTagWithAttributes: (id, kind, start, end) =>
        this.listener.reportTagWithAttributes(id, kind, start >>> 0, end >>> 0),
      describeElement: (offset) => this.#elementListener.describeElement(offset),
      traitsOfElement: (kind) => this.#elementListener.traitsOfElement(kind),
      describeEntity: (start, length) => {
        const characters = [...(this.listener.fixedText(this.#read(start, length)) ?? "")];
        return characters.length === 1 ? (characters[0].codePointAt(0) ?? -1) : -1;
      },
      expandEntity: (start, length) => this.scanString(this.listener.expand(this.#read(start, length))),
    };
    this.core = instantiate<Exports>(module, { host });
    // A seed that no document can know keeps crafted words from colliding.
    this.core.initialise(budgetBytes, Math.random() * 2 ** 32);
    const { minLength = 1, maxLength = 0 } = rules.plainAscii ?? {};
    this.core.configureRuns(rules.maxRunBytes, minLength, maxLength);
    this.core.setJoinsLines(rules.joinsLines);
    this.startSegment();
    if (rules.spellingOf) this.setLanguage("en");
  }

  startSegment(): void {
    this.core.startSegment();
    this.#fieldPrefixes.clear();
    if (this.#languages.length > 0) this.#configureCompounds();
    for (const word of this.#rules.plainAscii?.exceptions ?? []) this.core.markException(this.#exchange(word));
  }

  /** The kernel remembers the answers for good. Only these attributes may change them. */
  listenToElements(listener: ElementListener, attributes: readonly string[]): void {
    this.#elementListener = listener;
    for (const name of attributes) this.core.watchAttribute(this.#exchange(name));
  }

  /** The words from here on are stemmed in this language. Only for rules that keep spellings. */
  setLanguage(code: string): void {
    let number = this.#languages.findIndex((language) => language.code === code);
    if (number < 0) number = this.#languages.push({ code, rules: this.#rules.inLanguages([code]) }) - 1;
    this.core.setLanguageMark(FIRST_LANGUAGE_MARK + number);
    this.#language = number;
    this.#configureCompounds();
  }

  /** Ends a document: records its language, if it has one, and gives a length to each field that the rules fill. */
  endDocument(language: string | undefined, fieldLengths: Map<string, number>): void {
    if (!this.#rules.spellingOf) return;
    fieldLengths.set(SPELLINGS, 1).set(VARIANTS, 1);
    if (language === undefined) return;
    this.core.flushQueue();
    this.core.recordExchange(this.#exchange(LANGUAGE_PREFIX + language));
    fieldLengths.set(LANGUAGE, 1);
  }

  /** Adds the terms of a page's names, after its words. See assembly/page-names.ts for their lines. */
  addNames(lines: readonly string[]): void {
    this.core.flushQueue();
    const prefix = this.#prefixOf(NAMES);
    this.core.recordNames(this.#exchange(lines.join("\n")), lines.length, prefix);
  }

  /** Copies a document in, and returns its address. */
  loadBody(body: Uint8Array): number {
    const start = this.core.reserveBody(body.length) >>> 0;
    this.#bytes().set(body, start);
    return start;
  }

  /** Scans plain text that is not in the body. Its last word stays open. */
  scanString(text: string): void {
    const start = this.core.reserveAside(text.length * MAX_BYTES_PER_UNIT) >>> 0;
    this.core.scanText(start, start + this.#write(text, start), false, false);
  }

  /** The fields that take the words from here on. */
  setFields(fields: readonly string[]): void {
    this.core.flushQueue();
    for (let index = 0; index < fields.length; index++) this.core.setActiveField(index, this.#prefixOf(fields[index]));
    this.core.setActiveFieldCount(fields.length);
  }

  /** See `tidyCapture`. The bytes are valid until the next call. */
  captured(from: number, mode: number, limit: number, to = this.core.captureLength()): Buffer {
    const length = this.core.tidyCapture(from, to, mode, Math.min(limit, 2 ** 31));
    const start = this.core.reserveExchange(0) >>> 0;
    return this.#bytes().subarray(start, start + length);
  }

  /**
   * The whole capture, with each heading on one line. See `outlineCapture`, whose three numbers for each heading this
   * updates. The bytes are valid until the next call.
   */
  outlined(headings: Uint32Array, mark: string): Buffer {
    const { core } = this;
    const place = core.reserveAside(headings.byteLength) >>> 0;
    const numbers = (): Uint32Array => new Uint32Array(core.memory.buffer, place, headings.length);
    numbers().set(headings);
    const length = core.outlineCapture(place, headings.length / 3, mark.charCodeAt(0));
    headings.set(numbers());
    const start = core.reserveExchange(0) >>> 0;
    return this.#bytes().subarray(start, start + length);
  }

  /** Numbers the documents in the order given. The arrays are valid until the next call. */
  invert(documents: readonly TokenRange[]): InvertedTerms {
    const terms = this.#layOutTerms(documents, false);
    for (const [number, { first, end }] of documents.entries()) this.core.placeOccurrences(number, first, end);
    return terms;
  }

  /** In place of `invert`. The arrays are copies, and the occurrences go into `spare` if it is large enough. */
  list(documents: readonly TokenRange[], spare: ArrayBuffer | undefined): ForwardTerms {
    const { count, keys, keyOffsets, occurrences } = this.#layOutTerms(documents, true);
    const documentOffsets = new Uint32Array(documents.length + 1);
    for (const [number, { first, end }] of documents.entries()) {
      documentOffsets[number + 1] = this.core.listOccurrences(documentOffsets[number], first, end);
    }
    const { byteLength, length } = occurrences;
    const room = spare && spare.byteLength >= byteLength ? spare : new ArrayBuffer(2 * byteLength);
    const copy = new Uint32Array(room, 0, length);
    copy.set(occurrences);
    return { count, keys: keys.slice(), keyOffsets: keyOffsets.slice(), documentOffsets, occurrences: copy };
  }

  /** The occurrences are left for the caller to fill in. */
  #layOutTerms(documents: readonly TokenRange[], forward: boolean): InvertedTerms {
    const { core } = this;
    core.startCounting();
    for (const { first, end } of documents) core.countOccurrences(first, end);
    const count = core.layOutTerms(forward);
    const { buffer } = core.memory;
    const start = core.dictionaryStart() >>> 0;
    const keyOffsets = new Uint32Array(buffer, start, count + 1);
    const occurrenceOffsets = new Uint32Array(buffer, start + keyOffsets.byteLength, count + 1);
    const keys = new Uint8Array(buffer, start + 2 * keyOffsets.byteLength, keyOffsets[count]);
    const occurrences = new Uint32Array(buffer, core.occurrencesStart() >>> 0, 2 * occurrenceOffsets[count]);
    return { count, keys, keyOffsets, occurrenceOffsets, occurrences };
  }

  /** Reads tokens back, for traces. */
  *occurrences({ first, end }: TokenRange): Generator<Occurrence> {
    let position = 0;
    let structure = 0;
    for (let index = first; index < end; index++) {
      const token = this.core.tokenAt(index) >>> 0;
      if ((token & CONTROL_STEP) !== CONTROL_STEP) {
        position += token & CONTROL_STEP;
        const term = token >>> STEP_BITS;
        const key = this.#read(this.core.keyStart(term), this.core.keyLength(term));
        yield { field: fieldOfKey(Buffer.from(key)), word: key.slice(key.indexOf("\0") + 1), position, structure };
      } else if ((token & 15) === STRUCTURE_CONTROL) structure = token >>> 4;
      else position += token >>> 4;
    }
  }

  #configureCompounds(): void {
    const { maxLength = 0 } = this.#languages[this.#language].rules.plainCompounds ?? {};
    this.core.configureCompounds(maxLength, this.#prefixOf(SPELLINGS), this.#prefixOf(VARIANTS));
  }

  #analyseRun(start: number, length: number): number {
    const { core } = this;
    const language = this.#languages[this.#bytes()[start >>> 0] - FIRST_LANGUAGE_MARK];
    const { words, gap, spellings, compounds } = language
      ? language.rules.analyseRun(this.#read(start + 1, length - 1))
      : this.#rules.analyseRun(this.#read(start, length));
    for (const { word, step } of words) core.addRunWord(this.#exchange(word), step);
    for (const spelling of spellings ?? []) {
      core.addRunSpelling(this.#exchange(SPELLING_PREFIX + spelling.written));
      if (spelling.written !== spelling.key) core.addRunSpelling(this.#exchange(VARIANT_PREFIX + variantOf(spelling)));
    }
    for (const compound of compounds ?? []) core.addRunSpelling(this.#exchange(VARIANT_PREFIX + variantOf(compound)));
    return gap;
  }

  #prefixOf(field: string): number {
    let prefix = this.#fieldPrefixes.get(field);
    if (prefix === undefined) {
      const key = keyPrefixOf(field);
      prefix = key === "" ? 0 : this.core.internExchange(this.#exchange(key));
      this.#fieldPrefixes.set(field, prefix);
    }
    return prefix;
  }

  /** Growing the memory empties every view of it. */
  #bytes(): Buffer {
    if (this.#memory.length === 0) this.#memory = Buffer.from(this.core.memory.buffer);
    return this.#memory;
  }

  #read(start: number, length: number): string {
    return this.#bytes().toString("utf8", start >>> 0, (start >>> 0) + length);
  }

  /** For a short word, this is quicker than a call into Node. */
  #readAscii(start: number, length: number): string {
    const bytes = this.#bytes();
    const codes = new Array<number>(length);
    for (let index = 0; index < length; index++) codes[index] = bytes[start + index];
    return String.fromCharCode(...codes);
  }

  #write(text: string, start: number): number {
    const bytes = this.#bytes();
    // Most words are short and ASCII, and a loop copies those sooner than a call into Node.
    let length = 0;
    for (; length < text.length && length < LONGEST_COPIED && text.charCodeAt(length) < 0x80; length++) {
      bytes[start + length] = text.charCodeAt(length);
    }
    return length === text.length ? length : bytes.write(text, start, text.length * MAX_BYTES_PER_UNIT);
  }

  #exchange(text: string): number {
    return this.#write(text, this.core.reserveExchange(text.length * MAX_BYTES_PER_UNIT) >>> 0);
  }
}
