import { Lease, leaseLost, lockedBy, nowInSeconds } from "../lease.js";
import { type Cluster, quote, type Row } from "./cluster.js";
import { LOCK_ID } from "./head.js";
import { stateTable } from "./tables.js";

/** A row on the first node. */
export class ClusterLock {
  readonly #cluster: Cluster;
  readonly #table: string;
  readonly #lease = new Lease();

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
    this.#table = stateTable(cluster.index);
  }

  async acquire(): Promise<void> {
    const { first, location } = this.#cluster;
    const held = await this.#read();
    if (held !== undefined) {
      if (this.#lease.respects(held.note, Number(held.renewed))) throw lockedBy(location, held.note);
      await first.run(`DELETE FROM ${this.#table} WHERE id = ${LOCK_ID} AND renewed = ${held.renewed}`);
    }
    this.#lease.begin();
    try {
      await first.run(
        `INSERT INTO ${this.#table} (id, note, renewed) VALUES (${LOCK_ID}, ${quote(this.#lease.claim)}, ${nowInSeconds()})`,
      );
    } catch (error) {
      const winner = await this.#read();
      throw winner === undefined ? error : lockedBy(location, winner.note);
    }
    this.#lease.keep(() => this.renew());
  }

  /** Throws if another run has taken the lock. It comes before every change. */
  async renew(): Promise<void> {
    if ((await this.#read())?.note !== this.#lease.claim) throw leaseLost();
    await this.#cluster.first.run(`UPDATE ${this.#table} SET renewed = ${nowInSeconds()} WHERE id = ${LOCK_ID}`);
  }

  async release(): Promise<void> {
    if (!this.#lease.end() || (await this.#read())?.note !== this.#lease.claim) return;
    await this.#cluster.first.run(`DELETE FROM ${this.#table} WHERE id = ${LOCK_ID}`);
  }

  async #read(): Promise<Row | undefined> {
    return (await this.#cluster.first.select(`SELECT note, renewed FROM ${this.#table} WHERE id = ${LOCK_ID}`)).rows[0];
  }
}
