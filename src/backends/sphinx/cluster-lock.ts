import { SwishError } from "../../model/errors.js";
import { holderOf, isRunning, newClaimName, thisProcess } from "../../storage/commit/lock-holder.js";
import { lockedIndex } from "../failures.js";
import { type Cluster, quote, type Row } from "./cluster.js";
import { LOCK_ID } from "./head.js";
import { stateTable } from "./tables.js";

const RENEWAL_SECONDS = 15;
const LEASE_SECONDS = 300;

function now(): number {
  return Math.floor(Date.now() / 1000);
}

/** The claims of this process that are in use. A claim whose node was down when its run ended is not among them. */
const heldHere = new Set<string>();

/** A row on the first node. A holder on this host is asked whether it lives; any other must keep renewing the row. */
export class ClusterLock {
  readonly #cluster: Cluster;
  readonly #table: string;
  readonly #self = thisProcess();
  readonly #claim = newClaimName(this.#self);
  #timer: NodeJS.Timeout | undefined;

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
    this.#table = stateTable(cluster.index);
  }

  async acquire(): Promise<void> {
    const { first } = this.#cluster;
    const held = await this.#read();
    if (held !== undefined) {
      if (this.#isAlive(held)) throw this.#heldBy(held);
      await first.run(`DELETE FROM ${this.#table} WHERE id = ${LOCK_ID} AND renewed = ${held.renewed}`);
    }
    heldHere.add(this.#claim);
    try {
      await first.run(
        `INSERT INTO ${this.#table} (id, note, renewed) VALUES (${LOCK_ID}, ${quote(this.#claim)}, ${now()})`,
      );
    } catch (error) {
      const winner = await this.#read();
      throw winner === undefined ? error : this.#heldBy(winner);
    }
    this.#timer = setInterval(() => this.renew().catch(() => {}), RENEWAL_SECONDS * 1000).unref();
  }

  /** Throws if another run has taken the lock. It comes before every change. */
  async renew(): Promise<void> {
    if ((await this.#read())?.note !== this.#claim) {
      throw new SwishError("index-locked", "Another run took over the index while this one was stalled. Run again");
    }
    await this.#cluster.first.run(`UPDATE ${this.#table} SET renewed = ${now()} WHERE id = ${LOCK_ID}`);
  }

  async release(): Promise<void> {
    clearInterval(this.#timer);
    if (!heldHere.delete(this.#claim) || (await this.#read())?.note !== this.#claim) return;
    await this.#cluster.first.run(`DELETE FROM ${this.#table} WHERE id = ${LOCK_ID}`);
  }

  async #read(): Promise<Row | undefined> {
    return (await this.#cluster.first.select(`SELECT note, renewed FROM ${this.#table} WHERE id = ${LOCK_ID}`)).rows[0];
  }

  #isAlive({ note, renewed }: Row): boolean {
    const holder = holderOf(note);
    if (JSON.stringify(holder) === JSON.stringify(this.#self)) return heldHere.has(note);
    return (holder && isRunning(holder, this.#self)) !== false && now() - Number(renewed) < LEASE_SECONDS;
  }

  #heldBy({ note }: Row): SwishError {
    const holder = holderOf(note);
    return lockedIndex(this.#cluster.location, holder ? `process ${holder.pid} on ${holder.host}` : "another run");
  }
}
