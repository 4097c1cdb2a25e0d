import type { PropertyDefinition } from "../config/schema.js";
import { GAP_AT_END, GAP_AT_START, MAX_ACTIVE_FIELDS } from "../kernel/constants.js";
import { SwishError } from "../model/errors.js";
import { DEFAULT_FIELD } from "../model/names.js";
import type { Collector, Scope } from "./collector.js";
import type { Meaning } from "./declared-names.js";
import type { Parsing } from "./parsing.js";

/** An element that changes what becomes of the text inside it. */
export interface Element extends Meaning {
  readonly name: string;
  readonly structure: number;
}

interface Entry {
  readonly element: Element;
  readonly outer: Scope;
  readonly properties: readonly PropertyDefinition[];
  readonly captureStart: number;
  readonly standsApart: boolean;
}

/** The fields of text that is in none of the user's. The first of those takes its place. */
export const OUTSIDE_FIELDS: readonly string[] = [DEFAULT_FIELD];

/** An element nested deeper than this changes nothing. */
const MAX_DEPTH = 100_000;

function fieldsInside(outer: readonly string[], field: string | undefined): readonly string[] {
  if (field === undefined) return outer;
  if (outer === OUTSIDE_FIELDS) return [field];
  return outer.includes(field) ? outer : [...outer, field].slice(-MAX_ACTIVE_FIELDS);
}

/** The stack of open elements. Each step takes constant time, however deep it is. */
export class OpenElements {
  readonly #parsing: Parsing;
  readonly #collector: Collector;
  readonly #stack: Entry[] = [];
  readonly #openCounts = new Map<string, number>();
  /** Only the outermost element of a property gives it text, and those that are no part of their surroundings. */
  readonly #capturing: string[] = [];

  constructor(parsing: Parsing) {
    this.#parsing = parsing;
    this.#collector = parsing.collector;
  }

  get innermost(): string | undefined {
    return this.#stack.at(-1)?.element.name;
  }

  isOpen(name: string): boolean {
    return (this.#openCounts.get(name) ?? 0) > 0;
  }

  /** A title or a meta tag is no part of what surrounds it. It starts from `ownScope`. */
  open(element: Element, ownScope?: Scope): void {
    if (this.#stack.length >= MAX_DEPTH) return;
    const { name, policy, ignored } = element;
    const standsApart = ownScope !== undefined;
    const collector = this.#collector;
    const outer = collector.scope;
    const base = ownScope ?? outer;
    const hidesText = base.hidesText || ignored;
    const hidesWords = base.hidesWords || ignored || policy === "ignore";
    if (policy !== undefined && !hidesWords) this.#meetUndefined(name, policy);
    const properties = element.properties.length === 0 ? element.properties : this.#claim(element, standsApart);
    const fields = hidesWords ? base.fields : fieldsInside(base.fields, element.field);
    collector.scope = { structure: base.structure | element.structure, fields, hidesWords, hidesText };
    const captureStart = properties.length > 0 || standsApart ? collector.startCapture() : -1;
    this.#stack.push({ element, outer, properties, captureStart, standsApart });
    this.#openCounts.set(name, (this.#openCounts.get(name) ?? 0) + 1);
    this.#parsing.tracer?.tag?.(element, true);
  }

  /** Closes the innermost open element of this name, if there is one, and all inside it. */
  close(name: string): void {
    if (!this.isOpen(name)) return;
    // Those that were left open may end a field in the middle of a word.
    if (this.innermost !== name) this.#collector.kernel.core.breakText(0);
    while (this.closeInnermost() !== name);
  }

  closeInnermost(): string | undefined {
    const entry = this.#stack.pop();
    if (entry === undefined) return undefined;
    const { element, outer, properties, captureStart, standsApart } = entry;
    if (captureStart >= 0) {
      this.#collector.endCapture(captureStart, properties);
      this.#capturing.length -= properties.length;
      if (standsApart) this.#collector.kernel.core.cutCapture(captureStart);
    }
    this.#collector.scope = outer;
    this.#openCounts.set(element.name, (this.#openCounts.get(element.name) ?? 1) - 1);
    this.#parsing.tracer?.tag?.(element, false);
    return element.name;
  }

  closeAll(): void {
    this.#collector.kernel.core.breakText(0);
    while (this.closeInnermost() !== undefined);
  }

  /** Takes an attribute's value as if it were the whole content of `element`. */
  addValue(element: Element & { readonly role: number }, value: string, ownScope?: Scope): void {
    const { kernel } = this.#collector;
    kernel.core.breakText(element.role & GAP_AT_START ? 1 : 0);
    this.open(element, ownScope);
    this.#parsing.tracer?.text?.(value);
    kernel.scanString(value);
    kernel.core.breakText(element.role & GAP_AT_END ? 1 : 0);
    this.close(element.name);
  }

  #claim({ properties }: Element, standsApart: boolean): PropertyDefinition[] {
    const { properties: values } = this.#collector;
    const isTaken = (name: string): boolean => !standsApart && this.#capturing.includes(name);
    const free = properties.filter((property) => !isTaken(property.name) && !values.isFull(property));
    for (const { name } of free) this.#capturing.push(name);
    return free;
  }

  #meetUndefined(name: string, policy: NonNullable<Meaning["policy"]>): void {
    if (policy === "auto") this.#parsing.addField(name);
    if (policy !== "error") return;
    const message = `Found meta name '${name}' in file '${this.#parsing.path}', not listed as a MetaNames in config`;
    throw new SwishError("bad-document", message);
  }
}
