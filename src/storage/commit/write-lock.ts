import {
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmdirSync,
  statSync,
  unlinkSync,
  utimesSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { SwishError, systemCodeOf } from "../../model/errors.js";
import { type Holder, holderOf, isRunning, newClaimName, thisProcess } from "./lock-holder.js";
import { bestEffort, copyPermissions } from "./system-calls.js";

const HEARTBEAT_MILLISECONDS = 10_000;
/** A writer on another host, or in another container, counts as dead after this much silence. */
const SILENCE_MILLISECONDS = 120_000;
const ATTEMPTS = 8;
const BACK_OFF_MILLISECONDS = 20;
const TEMPORARY_SUFFIX = ".tmp";
const EVICTED_SUFFIX = ".dead";

/**
 * The right to write one index: a folder beside it, which also holds the writer's temporary files.
 *
 * A writer puts a claim in the folder and then looks for others, so of two at once at least one sees the other and
 * steps back. No name is used twice, so removing a dead writer's claim can never remove a live one's.
 */
export class WriteLock {
  readonly #name: string;
  readonly #folder: string;
  readonly #self = thisProcess();
  readonly #claim: string;
  #heartbeat: NodeJS.Timeout | undefined;
  #temporaries = 0;

  private constructor(name: string, target: string) {
    this.#name = name;
    this.#folder = join(dirname(target), `.${basename(target)}.lock`);
    this.#claim = join(this.#folder, newClaimName(this.#self));
  }

  /** `name` is the index as the user gave it, and `target` its real path. */
  static async acquire(name: string, target: string): Promise<WriteLock> {
    const lock = new WriteLock(name, target);
    try {
      await lock.#contend();
    } catch (error) {
      lock.release();
      throw error;
    }
    return lock;
  }

  async #contend(): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      this.#putClaim();
      const rival = this.#findRival();
      if (!rival) break;
      unlinkSync(this.#claim);
      if (attempt === ATTEMPTS) throw this.#refusal(rival);
      // The rival may be stepping back too.
      await new Promise((resolve) => setTimeout(resolve, Math.random() * BACK_OFF_MILLISECONDS));
    }
    for (const entry of readdirSync(this.#folder)) {
      if (entry.endsWith(TEMPORARY_SUFFIX)) bestEffort(() => unlinkSync(join(this.#folder, entry)));
    }
    const touch = (): void => utimesSync(this.#claim, new Date(), new Date());
    this.#heartbeat = setInterval(() => bestEffort(touch), HEARTBEAT_MILLISECONDS).unref();
  }

  #putClaim(): void {
    for (let attempt = 1; ; attempt++) {
      try {
        mkdirSync(this.#folder);
        this.#shareFolder();
      } catch (error) {
        if (systemCodeOf(error) !== "EEXIST") throw error;
      }
      try {
        closeSync(openSync(this.#claim, "wx"));
        return;
      } catch (error) {
        // A writer that was leaving took the folder away.
        const isGone = systemCodeOf(error) === "ENOENT" || (systemCodeOf(error) === "EACCES" && this.#evictFolder());
        if (!isGone || attempt === ATTEMPTS) throw error;
      }
    }
  }

  /** Whoever may write beside the index may take over from a dead writer, even one that ran as root. */
  #shareFolder(): void {
    bestEffort(() => {
      const parent = statSync(dirname(this.#folder));
      // Through a descriptor, so that a link put in the folder's place is not followed.
      const descriptor = openSync(this.#folder, constants.O_RDONLY | constants.O_DIRECTORY | constants.O_NOFOLLOW);
      copyPermissions(parent, descriptor);
      closeSync(descriptor);
    });
  }

  /**
   * Gets another user's folder out of the way, unless its writer lives. To empty it takes that user's rights, but to
   * rename it does not. If a writer is in it after all, `confirm` stops that one.
   */
  #evictFolder(): boolean {
    if (bestEffort(() => rmdirSync(this.#folder))) return true;
    let rival: Holder | undefined;
    const isReadable = bestEffort(() => {
      rival = this.#findRival();
    });
    if (rival) throw this.#refusal(rival);
    const changedAt = statSync(this.#folder, { throwIfNoEntry: false })?.mtimeMs;
    if (changedAt === undefined) return true;
    if (!isReadable && Date.now() - changedAt < SILENCE_MILLISECONDS) return false;
    return bestEffort(() => renameSync(this.#folder, `${this.#folder}.${Date.now()}${EVICTED_SUFFIX}`));
  }

  #findRival(): Holder | undefined {
    for (const entry of readdirSync(this.#folder)) {
      const path = join(this.#folder, entry);
      const holder = holderOf(entry);
      if (!holder || path === this.#claim) continue;
      const heardAt = statSync(path, { throwIfNoEntry: false })?.mtimeMs;
      if (heardAt === undefined) continue;
      if (isRunning(holder, this.#self) ?? Date.now() - heardAt < SILENCE_MILLISECONDS) return holder;
      bestEffort(() => unlinkSync(path));
    }
    return undefined;
  }

  #refusal(rival: Holder): SwishError {
    const unseen = isRunning(rival, this.#self) === undefined;
    const wait = unseen ? `; if it has died, the lock clears itself in ${SILENCE_MILLISECONDS / 1000} seconds` : "";
    const holder = `process ${rival.pid} on ${rival.host}, which is writing it`;
    return new SwishError("index-locked", `Index file "${this.#name}" is locked by ${holder}. Try again later${wait}`);
  }

  /** A path on the index's file system. The next writer removes the file if this one dies. */
  newTemporaryPath(): string {
    return `${this.#claim}.${this.#temporaries++}${TEMPORARY_SUFFIX}`;
  }

  /** Throws if another writer took this one for dead, as it may after a long pause. */
  confirm(): void {
    if (!existsSync(this.#claim)) {
      throw new SwishError("index-locked", `The lock on index file "${this.#name}" was taken away. Run again`);
    }
  }

  release(): void {
    clearInterval(this.#heartbeat);
    bestEffort(() => unlinkSync(this.#claim));
    bestEffort(() => rmdirSync(this.#folder));
  }
}
