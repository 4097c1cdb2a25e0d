import { Lease, leaseLost, lockedBy, nowInSeconds } from "../lease.js";
import { lockIndex, readRecord, writeRecord } from "./catalog.js";
import { backOff, type Cluster } from "./cluster.js";

const LOCK_ID = "lock";
/** Well within the lease. A run whose renewal is older than this has stalled, and asks again before it writes. */
const TRUSTED_SECONDS = 60;

interface Claim {
  readonly claim: string;
  readonly renewed: number;
  readonly rebuild?: string;
  readonly part?: number;
}

/** One record that lists the writers. There is one at a time, or one for each part of the same rebuild. */
export class WriteLock {
  readonly #cluster: Cluster;
  readonly #lease = new Lease();
  #renewed = 0;

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
  }

  async acquire(): Promise<void> {
    const { location, url } = this.#cluster;
    const isFellow = ({ rebuild, part }: Claim): boolean =>
      url.part !== undefined && part !== undefined && rebuild === url.rebuild && part !== url.part.number;
    this.#lease.begin();
    await this.#change((others) => {
      const living = others.filter(({ claim, renewed }) => this.#lease.respects(claim, renewed));
      const rival = living.find((other) => !isFellow(other));
      if (rival) throw lockedBy(location, rival.claim);
      return [...living, this.#claim()];
    });
    this.#renewed = nowInSeconds();
    this.#lease.keep(() => this.renew());
  }

  /** Throws if another run has taken the lock. */
  async renew(): Promise<void> {
    const claim = this.#claim();
    await this.#change((others, isHeld) => {
      if (!isHeld) throw leaseLost();
      return [...others, claim];
    });
    this.#renewed = claim.renewed;
  }

  async check(): Promise<void> {
    if (nowInSeconds() - this.#renewed > TRUSTED_SECONDS) await this.renew();
  }

  async release(): Promise<void> {
    if (this.#lease.end() && this.#renewed > 0) await this.#change((others) => others);
  }

  #claim(): Claim {
    const { rebuild, part } = this.#cluster.url;
    return { claim: this.#lease.claim, renewed: nowInSeconds(), rebuild, part: part?.number };
  }

  async #change(change: (others: Claim[], isHeld: boolean) => Claim[]): Promise<void> {
    const index = lockIndex(this.#cluster);
    for (let attempt = 0; ; await backOff(attempt++)) {
      const stored = await readRecord(this.#cluster, index, LOCK_ID);
      if (stored === "no index") throw leaseLost();
      const claims: Claim[] = stored ? JSON.parse(stored.value) : [];
      const others = claims.filter(({ claim }) => claim !== this.#lease.claim);
      const changed = change(others, others.length < claims.length);
      if (await writeRecord(this.#cluster, index, LOCK_ID, changed, stored?.version ?? { op_type: "create" })) return;
    }
  }
}
