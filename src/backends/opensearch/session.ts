import { stoppedRun } from "../failures.js";
import { BulkWriter, changing, deleting, type Operation } from "./bulk.js";
import { createLockIndex, deleteIndex, lockIndex, readCatalog, readLatestHead } from "./catalog.js";
import { Cluster, type Json } from "./cluster.js";
import { DataIndex } from "./data-index.js";
import { type Head, having } from "./layout.js";
import { WriteLock } from "./write-lock.js";

const SWEPT_PER_STEP = 10_000;
/** Removed entries, and the blocks of a tally. */
const LEFT_BY_COMMITS = { bool: { should: [having("died"), having("first")] } };

/** A connection that holds the write lock, and clears away what runs have left. */
export class WriteSession {
  readonly cluster: Cluster;
  readonly #lock: WriteLock;
  readonly #signal: AbortSignal | undefined;
  #isStopped = false;

  static async open(location: string, signal: AbortSignal | undefined): Promise<WriteSession> {
    const session = new WriteSession(await Cluster.open(location, "write"), signal);
    const { cluster } = session;
    try {
      if (!(await readCatalog(cluster)).marks.has(lockIndex(cluster))) await createLockIndex(cluster);
      await session.#lock.acquire();
      return session;
    } catch (error) {
      await session.end();
      throw error;
    }
  }

  private constructor(cluster: Cluster, signal: AbortSignal | undefined) {
    this.cluster = cluster;
    this.#lock = new WriteLock(cluster);
    this.#signal = signal;
  }

  /** Makes the run's next write fail, and any that is waiting for a busy cluster. Clearing up still works. */
  stop(): void {
    this.#isStopped = true;
    this.cluster.patience = 0;
  }

  #checkStopped(): void {
    if (this.#isStopped || this.#signal?.aborted) throw stoppedRun();
  }

  /** Its requests wait for `ready`. */
  writerFor(index: DataIndex, ready?: () => Promise<void> | undefined): BulkWriter {
    return new BulkWriter(index, async () => {
      await ready?.();
      this.#checkStopped();
      return this.#lock.check();
    });
  }

  /** Call this just before the commit. It throws if the lock is lost or the run has been stopped. */
  async confirmLock(): Promise<void> {
    await this.#lock.renew();
    this.#checkStopped();
  }

  /** Works even after the run has been stopped. */
  #tidier(index: DataIndex): BulkWriter {
    return new BulkWriter(index, () => this.#lock.check());
  }

  /** Deletes the entries that match, or does something else after which they no longer match. */
  async sweep(index: DataIndex, query: Json, operationOn: (id: string) => Operation = deleting): Promise<void> {
    const bulk = this.#tidier(index);
    for (;;) {
      const { hits } = (await index.search({ query, size: SWEPT_PER_STEP, _source: false })).hits;
      if (hits.length === 0) return;
      await bulk.add(hits.map(({ _id }) => operationOn(_id)));
      await bulk.refresh();
    }
  }

  /** Takes back all that was written after a generation. */
  async undo(index: DataIndex, generation: number): Promise<void> {
    await this.#tidier(index).refresh();
    await this.sweep(index, { range: { born: { gt: generation } } });
    await this.sweep(index, { range: { died: { gt: generation } } }, (id) => changing(id, { died: null }));
  }

  /** Leaves the index that searches use with nothing but what they see. */
  async tidyLiveIndex(): Promise<void> {
    const head = await readLatestHead(this.cluster);
    if (head === undefined) return;
    const index = new DataIndex(this.cluster, head.index, head.value);
    await this.undo(index, head.value.generation);
    await this.sweep(index, LEFT_BY_COMMITS);
  }

  /** The same after this run's own commit, which has left nothing to undo. */
  async tidyAfter(name: string, head: Head): Promise<void> {
    const index = new DataIndex(this.cluster, name, head);
    const { hits } = (await index.search({ query: LEFT_BY_COMMITS, size: SWEPT_PER_STEP, _source: false })).hits;
    if (hits.length === 0) return;
    const bulk = this.#tidier(index);
    // Searches of the last commit must learn that it is no longer whole.
    await bulk.stamp();
    await bulk.add(hits.map(({ _id }) => deleting(_id)));
    if (hits.length < SWEPT_PER_STEP) return bulk.drain();
    await bulk.refresh();
    await this.sweep(index, LEFT_BY_COMMITS);
  }

  /** A rebuild in parts may have taken days, and waits to be published. So only a later rebuild's commit deletes it. */
  async deleteUnusedIndexes(parts: "keep" | "delete"): Promise<void> {
    const { live, marks } = await readCatalog(this.cluster);
    for (const [index, mark] of marks) {
      if (index === live || index === lockIndex(this.cluster) || (mark.parts && parts === "keep")) continue;
      await this.#lock.check();
      await deleteIndex(this.cluster, index);
    }
  }

  /** Never fails: whatever `tidy` leaves undone, the next run does. */
  async end(tidy?: () => Promise<void>): Promise<void> {
    if (tidy)
      await this.#lock
        .renew()
        .then(tidy)
        .catch(() => {});
    await this.#lock.release().catch(() => {});
    this.cluster.close();
  }
}
