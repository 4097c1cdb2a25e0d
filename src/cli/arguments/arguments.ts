import { SwishError } from "../../model/errors.js";
import { shownLocation } from "../../model/location.js";
import type { FlagName } from "./flags.js";

export function usageError(message: string): SwishError {
  // A misplaced argument is quoted, and may be a URL with a password.
  return new SwishError("usage", message.replace(/\w+:\/\/\S*[^\s'".]/g, shownLocation));
}

/** The flags of a command line, each with the values of all its appearances. */
export class Arguments {
  readonly #values = new Map<FlagName, string[]>();

  add(name: FlagName, values: readonly string[]): void {
    this.#values.set(name, [...this.all(name), ...values]);
  }

  names(): FlagName[] {
    return [...this.#values.keys()];
  }

  has(name: FlagName): boolean {
    return this.#values.has(name);
  }

  all(name: FlagName): readonly string[] {
    return this.#values.get(name) ?? [];
  }

  last(name: FlagName): string | undefined {
    return this.all(name).at(-1);
  }

  integer(name: FlagName, least = 0): number | undefined {
    const text = this.last(name);
    if (text === undefined) return undefined;
    const stray = /\D/u.exec(text);
    if (stray) throw usageError(`Invalid char '${stray[0]}' found in argument to '${name} ${text}'`);
    if (text === "" || Number(text) < least) throw usageError(` '${name}' requires a positive integer.`);
    return Math.min(Number(text), Number.MAX_SAFE_INTEGER);
  }

  choice<Choice extends string>(name: FlagName, choices: readonly Choice[]): Choice | undefined {
    const text = this.last(name);
    if (text === undefined) return undefined;
    const choice = choices.find((candidate) => candidate === text.toLowerCase());
    if (choice === undefined) throw usageError(`Unknown ${name} option "${text}"`);
    return choice;
  }
}
