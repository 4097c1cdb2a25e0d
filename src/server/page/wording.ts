// The search page's own words, in the visitor's language. This runs in a browser too.
import { SwishError } from "../../model/errors.js";
import { ar } from "./translations/ar.js";
import { de } from "./translations/de.js";
import { en, type Message, type MessageKey, type Messages } from "./translations/en.js";
import { es } from "./translations/es.js";
import { fr } from "./translations/fr.js";
import { it } from "./translations/it.js";
import { ja } from "./translations/ja.js";
import { ko } from "./translations/ko.js";
import { nl } from "./translations/nl.js";
import { pt } from "./translations/pt.js";
import { ru } from "./translations/ru.js";
import { tr } from "./translations/tr.js";
import { zh } from "./translations/zh.js";

/** By language tag, such as `sv` or `pt-BR`. What a language lacks comes from its base language, or else from English. */
export type Translations = Readonly<Record<string, Partial<Messages>>>;

const BUILT_IN: Translations = { ar, de, en, es, fr, it, ja, ko, nl, pt, ru, tr, zh };
const RIGHT_TO_LEFT = /^(?:ar|ckb|dv|fa|he|ps|sd|ug|ur|yi)\b/;

export class Wording {
  readonly language: string;
  readonly direction: "ltr" | "rtl";
  readonly #messages: Messages;
  readonly #numbers: Intl.NumberFormat;
  readonly #days: Intl.DateTimeFormat;
  readonly #plurals: Intl.PluralRules;

  constructor(language: string, messages: Messages) {
    this.language = language;
    this.direction = RIGHT_TO_LEFT.test(language) ? "rtl" : "ltr";
    this.#messages = messages;
    this.#numbers = new Intl.NumberFormat(language);
    // The day before the month is understood wherever English is read.
    this.#days = new Intl.DateTimeFormat(language === "en" ? "en-GB" : language, { dateStyle: "medium" });
    this.#plurals = new Intl.PluralRules(language);
  }

  say(key: MessageKey, values: Readonly<Record<string, string | number>> = {}): string {
    return this.parts(key, values).join("");
  }

  /** The message in pieces, for values that are markup. A number is formatted, and `count` chooses the plural. */
  parts<Value>(key: MessageKey, values: Readonly<Record<string, Value | number>>): (string | Value)[] {
    const message = this.#messages[key];
    const text =
      typeof message === "string" ? message : (message[this.#plurals.select(Number(values.count))] ?? message.other);
    return text.split(/\{(\w+)\}/).map((piece, place) => {
      if (place % 2 === 0) return piece;
      const value = Object.hasOwn(values, piece) ? values[piece] : `{${piece}}`;
      return typeof value === "number" ? this.number(value) : value;
    });
  }

  number(value: number): string {
    return this.#numbers.format(value);
  }

  day(date: Date): string {
    return Number.isNaN(date.getTime()) ? "" : this.#days.format(date);
  }
}

const made = new WeakMap<Translations, Map<string, Wording>>();

/** The wording in the first of these languages that has a table, or else in English. `own` adds to the built-in ones. */
export function wordingFor(languageTags: readonly string[], own: Translations = BUILT_IN): Wording {
  const tables = [...Object.entries(BUILT_IN), ...Object.entries(own)];
  const tablesOf = (tag: string): typeof tables => tables.filter(([name]) => name.toLowerCase() === tag.toLowerCase());
  const baseOf = (tag: string): string => tag.split("-", 1)[0];
  const [language] = languageTags.flatMap((tag) => [...tablesOf(tag), ...tablesOf(baseOf(tag))])[0] ?? ["en"];
  const known = made.get(own) ?? new Map<string, Wording>();
  const layers = ["en", baseOf(language), language].flatMap(tablesOf).map(([, messages]) => messages);
  const wording = known.get(language) ?? new Wording(language, Object.assign({}, ...layers));
  made.set(own, known.set(language, wording));
  return wording;
}

/** The tags of an Accept-Language header, the most wanted first. */
export function acceptedLanguages(header = ""): string[] {
  return header
    .split(",", 16)
    .map((item) => ({ tag: item.split(";", 1)[0].trim(), weight: Number(/;\s*q=([\d.]+)/i.exec(item)?.[1] ?? 1) }))
    .filter(({ weight }) => weight > 0)
    .sort((one, other) => other.weight - one.weight)
    .map(({ tag }) => tag);
}

function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isMessage(value: unknown): value is Message {
  if (!isTable(value)) return typeof value === "string";
  return "other" in value && Object.values(value).every((form) => typeof form === "string");
}

function refuse(problem: string): never {
  throw new SwishError("usage", `In the translations, ${problem}.`);
}

/** Throws unless the user's tables can be used. */
export function checkTranslations(translations: unknown): void {
  if (!isTable(translations)) refuse('give a table for each language, as in { "sv": { "search": "Sök" } }');
  for (const [language, messages] of Object.entries(translations)) {
    try {
      Intl.getCanonicalLocales(language);
    } catch {
      refuse(`"${language}" is not a language tag such as sv or pt-BR`);
    }
    if (!isTable(messages)) refuse(`"${language}" must be a table of messages`);
    for (const [key, message] of Object.entries(messages)) {
      if (!Object.hasOwn(en, key)) refuse(`"${key}" is not one of the messages: ${Object.keys(en).join(", ")}`);
      if (!isMessage(message)) refuse(`"${key}" of "${language}" must be text, or plural forms that include "other"`);
    }
  }
}
