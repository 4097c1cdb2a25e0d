import { SwishError } from "../model/errors.js";
import { holderOf, isRunning, newClaimName, thisProcess } from "../storage/commit/lock-holder.js";
import { lockedIndex } from "./failures.js";

const RENEWAL_SECONDS = 15;
const LEASE_SECONDS = 300;

/** The claims of this process that are in use. A claim whose node was down when its run ended is not among them. */
const heldHere = new Set<string>();

export function nowInSeconds(): number {
  return Math.floor(Date.now() / 1000);
}

export function lockedBy(location: string, claim: string): SwishError {
  const holder = holderOf(claim);
  return lockedIndex(location, holder ? `process ${holder.pid} on ${holder.host}` : "another run");
}

export function leaseLost(): SwishError {
  return new SwishError("index-locked", "Another run took over the index while this one was stalled. Run again");
}

/**
 * A run's claim on a cluster's write lock. It lapses if it is not renewed, or if its process is on this host and dead.
 */
export class Lease {
  readonly #self = thisProcess();
  readonly claim = newClaimName(this.#self);
  #timer: NodeJS.Timeout | undefined;

  /** Whether some run's claim, renewed at that time, still counts. */
  respects(claim: string, renewed: number): boolean {
    const holder = holderOf(claim);
    if (JSON.stringify(holder) === JSON.stringify(this.#self)) return heldHere.has(claim);
    return (holder && isRunning(holder, this.#self)) !== false && nowInSeconds() - renewed < LEASE_SECONDS;
  }

  /** Call this before the claim is written to the cluster. */
  begin(): void {
    heldHere.add(this.claim);
  }

  keep(renew: () => Promise<void>): void {
    this.#timer = setInterval(() => renew().catch(() => {}), RENEWAL_SECONDS * 1000).unref();
  }

  /** False if it had not begun, or has ended already. */
  end(): boolean {
    clearInterval(this.#timer);
    return heldHere.delete(this.claim);
  }
}
