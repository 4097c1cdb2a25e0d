import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Settings } from "../config/settings.js";
import { messageOf } from "../model/errors.js";
import { FilterError } from "./failures.js";
import type { FilterCache } from "./filter-cache.js";
import { withoutQuery } from "./formats.js";

const LONGEST_TIMER = 2 ** 31 - 1;
const SUFFIXES = /(\.[\w+~-]{1,16}){1,3}$/;

/** The limits and the temporary files of the work on one document. Its clock runs until `finish()`. */
export class FilterJob {
  readonly settings: Settings;
  /** Set under FilterCache. */
  readonly cache: FilterCache | undefined;
  readonly #controller = new AbortController();
  #timer: NodeJS.Timeout | undefined;
  #folder: string | undefined;

  constructor(settings: Settings, cache?: FilterCache) {
    this.settings = settings;
    this.cache = cache;
    this.restartClock();
  }

  /** For the time that a document spends waiting for its turn. */
  stopClock(): void {
    clearTimeout(this.#timer);
  }

  restartClock(): void {
    this.stopClock();
    const seconds = this.settings.filters.timeoutSeconds;
    const milliseconds = Math.min(seconds * 1000 || LONGEST_TIMER, LONGEST_TIMER);
    this.#timer = setTimeout(() => this.stop(`did not finish within FilterTimeout (${seconds} s)`), milliseconds);
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** The bound on what is unpacked, and on what is put out. */
  get maxBytes(): number {
    return this.settings.maxDocumentSize;
  }

  /** Completes the sentence "the filter ...". */
  get whyStopped(): string {
    return String(this.signal.reason);
  }

  stop(why: string): void {
    this.#controller.abort(why);
  }

  throwIfStopped(): void {
    if (this.signal.aborted) throw new FilterError(`the filter ${this.whyStopped}`);
  }

  /** Writes `bytes` to a private file that ends as `name` does, since many programs go by the suffix. */
  temporaryFile(bytes: Uint8Array, name: string): string {
    const parent = resolve(this.settings.temporaryFolder ?? tmpdir());
    const suffix = (SUFFIXES.exec(name) ?? SUFFIXES.exec(withoutQuery(name)))?.[0] ?? "";
    try {
      this.#folder ??= mkdtempSync(join(parent, "swish-filter-"));
      const file = join(this.#folder, `document${suffix}`);
      writeFileSync(file, bytes, { mode: 0o600 });
      return file;
    } catch (cause) {
      const reason = `no temporary file can be written in ${parent} (${messageOf(cause)})`;
      throw new FilterError(`${reason}; set TmpDir to a writable folder`, { cause });
    }
  }

  /** Stops the clock and removes the temporary files, with whatever a filter left beside them. */
  finish(): void {
    this.stopClock();
    if (this.#folder !== undefined) rmSync(this.#folder, { recursive: true, force: true, maxRetries: 2 });
    this.#folder = undefined;
  }
}
