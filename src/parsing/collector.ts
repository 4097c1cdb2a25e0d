import type { PropertyDefinition } from "../config/schema.js";
import { TIDY_CONTROLS, TIDY_KEEP } from "../kernel/constants.js";
import type { Kernel } from "../kernel/kernel.js";
import { PropertyValues } from "./property-values.js";

/** What becomes of text at some place in a document. */
export interface Scope {
  readonly structure: number;
  /** Compared by identity: a scope that changes no field shares its parent's list. */
  readonly fields: readonly string[];
  readonly hidesWords: boolean;
  /** From properties too. */
  readonly hidesText: boolean;
}

const NO_FIELDS: readonly string[] = [];
const MAX_BYTES_PER_CHARACTER = 4;

/** Steers one document's text into fields and properties. */
export class Collector {
  readonly kernel: Kernel;
  readonly fieldLengths = new Map<string, number>();
  readonly properties: PropertyValues;
  readonly #storesText: boolean;
  #scope: Scope;
  #fields = NO_FIELDS;
  #wordsCounted = 0;
  #captures = 0;
  #suspensions = 0;
  #deferred: { readonly scope: Scope; readonly text: string }[] | undefined;

  constructor(kernel: Kernel, scope: Scope, storesText: boolean, warn: (message: string) => void) {
    this.kernel = kernel;
    this.properties = new PropertyValues(warn);
    this.#storesText = storesText;
    this.#scope = scope;
    kernel.core.startDocument();
    kernel.setFields(NO_FIELDS);
    this.#apply();
  }

  get scope(): Scope {
    return this.#scope;
  }

  /** End the current word first, unless only the structure changes. */
  set scope(scope: Scope) {
    this.#scope = scope;
    this.#apply();
  }

  /** A `noindex` comment adds 1, and an `index` comment takes it away. */
  suspend(change: 1 | -1): void {
    this.kernel.core.breakText(0);
    this.#suspensions = Math.max(0, this.#suspensions + change);
    this.#apply();
  }

  /** Returns the place for `endCapture`. */
  startCapture(): number {
    this.#captures++;
    this.#apply();
    return this.kernel.core.captureLength();
  }

  endCapture(from: number, properties: readonly PropertyDefinition[]): void {
    for (const property of properties) {
      const mode = property.keepControlCharacters ? TIDY_KEEP : TIDY_CONTROLS;
      const limit = property.maxLength * MAX_BYTES_PER_CHARACTER || Infinity;
      this.properties.add(property, this.kernel.captured(from, mode, limit).toString());
    }
    this.#captures--;
    this.#apply();
  }

  /** Indexes a link or a comment after the rest, so that it parts no phrase and enters no property. */
  defer(text: string, fields: readonly string[], structure: number): void {
    if (this.#fields === NO_FIELDS) return;
    this.#deferred ??= [];
    this.#deferred.push({ scope: { structure, fields, hidesWords: false, hidesText: true }, text });
  }

  /** Ends the body. Its text stays in the kernel's capture. */
  endBody(): void {
    this.kernel.core.breakText(1);
    this.#suspensions = 0;
    this.kernel.core.clearMarks();
    if (this.#deferred) for (const { scope, text } of this.#deferred) this.indexAside(text, scope);
  }

  /** Indexes text that is not in the body, after `endBody`. */
  indexAside(text: string, scope: Scope): void {
    this.scope = scope;
    this.kernel.scanString(text);
    this.kernel.core.breakText(1);
  }

  /** Brings `fieldLengths` up to date, and returns the number of words so far. */
  countWords(): number {
    const words = this.kernel.core.wordCount();
    if (words > this.#wordsCounted) {
      for (const field of this.#fields) {
        this.fieldLengths.set(field, (this.fieldLengths.get(field) ?? 0) + words - this.#wordsCounted);
      }
    }
    this.#wordsCounted = words;
    return words;
  }

  #apply(): void {
    const { structure, fields, hidesWords, hidesText } = this.#scope;
    const suspended = this.#suspensions > 0;
    const taking = hidesWords || suspended ? NO_FIELDS : fields;
    if (taking !== this.#fields) {
      this.countWords();
      this.#fields = taking;
      this.kernel.setFields(taking);
    }
    const wanted = this.#captures > 0 || (this.#storesText && !hidesWords);
    this.kernel.core.setStructure(structure);
    this.kernel.core.setCapturing(wanted && !hidesText && !suspended);
  }
}
