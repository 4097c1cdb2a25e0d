import { type Index, openIndex } from "../../library/open-index.js";
import { messageOf } from "../../model/errors.js";

interface Listener {
  /** Called when the snapshot in use changes, or the problem does. */
  onChange(): void;
  /** No new search will use this snapshot. The listener closes it. */
  onRetire(snapshot: Index): void;
}

/**
 * One index, reopened when it has changed. What cannot be opened leaves the present snapshot in use. Most damage shows
 * only when a search meets it, so the snapshot before the newest stays open to fall back on.
 */
export class FollowedIndex {
  readonly #location: string;
  readonly #listener: Listener;
  #newest: Index;
  #earlier: Index | undefined;
  /** What is wrong with the newest snapshot, if the earlier one stands in for it. */
  #damage: string | undefined;
  /** Why the last look at the location failed. */
  #failure: string | undefined;
  #check: Promise<void> | undefined;

  constructor(location: string, opened: Index, listener: Listener) {
    this.#location = location;
    this.#newest = opened;
    this.#listener = listener;
  }

  get snapshot(): Index {
    return (this.#damage !== undefined && this.#earlier) || this.#newest;
  }

  /** The snapshot that `fallBack` would bring into use. */
  get reserve(): Index | undefined {
    return this.#damage === undefined ? this.#earlier : undefined;
  }

  get problem(): string | undefined {
    return this.#failure ?? this.#damage;
  }

  /** Uses the reserve until the index changes again. */
  fallBack(damage: string): void {
    this.#damage = damage;
    this.#listener.onChange();
  }

  refresh(): Promise<void> {
    this.#check ??= this.#look();
    return this.#check;
  }

  async close(): Promise<void> {
    await this.#check;
    for (const snapshot of [this.#newest, this.#earlier]) if (snapshot) this.#listener.onRetire(snapshot);
  }

  async #look(): Promise<void> {
    try {
      if (await this.#newest.hasChanged()) await this.#reopen();
      // No change also clears a failure, since the old file may have been put back.
      else this.#setFailure(undefined);
    } catch (error) {
      this.#setFailure(messageOf(error));
    } finally {
      this.#check = undefined;
    }
  }

  async #reopen(): Promise<void> {
    const opened = await openIndex(this.#location);
    const retired = this.#damage === undefined ? this.#earlier : this.#newest;
    this.#earlier = this.snapshot;
    this.#newest = opened;
    this.#damage = this.#failure = undefined;
    this.#listener.onChange();
    if (retired) this.#listener.onRetire(retired);
  }

  #setFailure(failure: string | undefined): void {
    if (failure === this.#failure) return;
    this.#failure = failure;
    this.#listener.onChange();
  }
}
