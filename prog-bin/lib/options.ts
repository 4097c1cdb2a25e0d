import minimist from "minimist";
import { SwishError } from "swish-stream";

/** The long options that a producer takes. */
export interface OptionNames {
  readonly values: readonly string[];
  readonly flags: readonly string[];
}

export function usageError(message: string): SwishError {
  return new SwishError("usage", message);
}

/** Options by name, from a command line or a file. Of a value given twice, the later one stands. */
export class Options {
  readonly operands: readonly string[];
  readonly #given: Readonly<Record<string, unknown>>;

  constructor(operands: readonly string[], given: Readonly<Record<string, unknown>>) {
    this.operands = operands;
    this.#given = given;
  }

  static parse(args: string[], { values, flags }: OptionNames): Options {
    const { _: operands, ...given } = minimist(args, {
      string: ["_", ...values],
      boolean: [...flags],
      // Left at false, a flag that was not given would override a configuration file.
      default: Object.fromEntries(flags.map((flag) => [flag, null])),
      unknown: (argument) => {
        if (/^-./.test(argument)) throw usageError(`unknown option ${argument.split("=", 1)[0]}`);
        return true;
      },
    });
    return new Options(operands, Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null)));
  }

  /** These options, with `defaults` for those that were not given. */
  over(defaults: Readonly<Record<string, unknown>>): Options {
    return new Options(this.operands, { ...defaults, ...this.#given });
  }

  flag(name: string): boolean {
    const value = this.#given[name] ?? false;
    if (typeof value !== "boolean") throw usageError(`--${name} is either true or false`);
    return value;
  }

  list(name: string): string[] {
    return [this.#given[name] ?? []].flat().map((value: unknown) => {
      if ((typeof value === "string" && value !== "") || typeof value === "number") return String(value);
      throw usageError(`--${name} needs a value`);
    });
  }

  text(name: string): string | undefined {
    return this.list(name).at(-1);
  }

  /** A number that is not negative, such as a time in seconds. */
  amount(name: string): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (!/^(?:\d+\.?\d*|\.\d+)$/.test(text)) throw usageError(`--${name} needs a number, not '${text}'`);
    return Number(text);
  }

  count(name: string, least: number): number | undefined {
    const count = this.amount(name);
    if (count === undefined || (Number.isInteger(count) && count >= least)) return count;
    throw usageError(`--${name} needs a whole number from ${least} up`);
  }
}
