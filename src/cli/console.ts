import { openSync } from "node:fs";
import { speakAsCommand } from "../model/caller.js";
import { messageOf, SwishError, systemCodeOf } from "../model/errors.js";
import { cureFor } from "./advice.js";
import { type Arguments, usageError } from "./arguments/arguments.js";
import { outputEncodingOf } from "./formats/output-encoding.js";
import { harmless, indented } from "./formats/text.js";
import { Output } from "./output.js";

const ERASE_LINE = "\r\x1b[K";

/** What a failed system call says, without Node's code and call name: "No such file or directory". */
export function systemReason(error: unknown): string {
  const reason = /^[A-Z0-9]+: ([^,]+),/.exec(messageOf(error))?.[1];
  return reason === undefined ? messageOf(error) : reason[0].toUpperCase() + reason.slice(1);
}

/** Where a command's words go. As in Swish-e, errors and warnings go to stdout unless `-E` says otherwise. */
export class Console {
  readonly stdout = new Output(1);
  readonly stderr = new Output(2);
  /** Under `--json`, stdout holds one JSON value and all else goes to stderr. */
  json = false;
  #errorLog?: Output;
  #showsStatus = false;

  constructor() {
    speakAsCommand();
  }

  /** Takes up `--json`, `--output-encoding` and `-E`. */
  configure(args: Arguments): void {
    this.json = args.has("--json");
    const encoding = outputEncodingOf(args) ?? "utf8";
    if (!this.json) this.stdout.encoding = encoding;
    else if (encoding !== "utf8" && args.has("--output-encoding"))
      throw usageError("JSON is always UTF-8.  Leave out '--output-encoding'.");
    if (!args.has("-E")) return;
    const file = args.last("-E");
    try {
      this.#errorLog = file === undefined ? this.stderr : new Output(openSync(file, "a"));
    } catch (error) {
      throw new SwishError("io", `Failed to open Error file '${file}' for appending: ${systemReason(error)}`);
    }
  }

  /** Prints a line of commentary at once. */
  report(line: string): void {
    this.#print(this.#commentary(), `${harmless(line)}\n`);
  }

  warn(message: string): void {
    this.#print(this.#errorLog ?? this.#commentary(), `\nWarning: ${indented(message)}\n`);
  }

  /** A warning on stderr, which cron mails even where a script sends stdout away. The file of `-E` gets it too. */
  alarm(message: string): void {
    for (const output of new Set([this.stderr, this.#errorLog ?? this.stderr])) {
      this.#print(output, `Warning: ${indented(message)}\n`);
    }
  }

  printJson(value: unknown): void {
    this.#print(this.stdout, `${JSON.stringify(value)}\n`);
  }

  /** Shows a line on stderr, which must be a terminal, until anything else is printed. */
  showStatus(line: string): void {
    this.#print(this.stderr, line);
    this.#showsStatus = true;
  }

  /** Prints an error and sets the exit status. */
  fail(error: unknown): void {
    process.exitCode = 1;
    const message = messageOf(error);
    const text = `err: ${indented(message)}\n.\n`;
    try {
      if (this.json) this.printJson({ error: describeError(error) });
      const output = this.#errorLog ?? (this.json ? undefined : this.stdout);
      if (output) this.#print(output.closed ? this.stderr : output, text);
      const cure = cureFor(error);
      if (cure && this.stderr.isTerminal()) this.#print(this.stderr, `${cure}\n`);
    } catch {
      this.#print(this.stderr, text);
    }
  }

  flush(): void {
    if (this.#showsStatus) this.stderr.write(ERASE_LINE);
    this.#showsStatus = false;
    this.stderr.flush();
    this.stdout.flush();
  }

  #commentary(): Output {
    return this.json ? this.stderr : this.stdout;
  }

  #print(output: Output, text: string): void {
    this.flush();
    output.write(text);
    output.flush();
  }
}

export function describeError(error: unknown): { code: string; message: string; offset?: unknown } {
  const message = messageOf(error).trim();
  if (!(error instanceof SwishError)) return { code: systemCodeOf(error) ? "io" : "internal", message };
  return { code: error.code, message, offset: "offset" in error ? error.offset : undefined };
}
