import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { systemCodeOf } from "../../model/errors.js";

/** A writer, as the name of its claim file tells it. A name cannot be half written, as contents can. */
export interface Holder {
  readonly pid: number;
  /** Tells a process from a later one with its number. Empty where the system does not say. */
  readonly started: string;
  /** Process numbers mean nothing outside their namespace (a container, say). */
  readonly namespace: string;
  readonly host: string;
}

const CLAIM_NAME = /^([1-9]\d*)-(\d*)-(\d*)-\w+@(.*)\.claim$/;

function fromProc(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

function processStatus(pid: number): { state: string; started: string } {
  const line = fromProc(() => readFileSync(`/proc/${pid}/stat`, "latin1"));
  const fields = line.slice(line.lastIndexOf(")") + 2).split(" ");
  return { state: fields[0], started: fields[19] ?? "" };
}

export function thisProcess(): Holder {
  return {
    pid: process.pid,
    started: processStatus(process.pid).started,
    namespace: fromProc(() => readlinkSync("/proc/self/ns/pid")).replace(/\D/g, ""),
    host: hostname().replace(/[^\w.-]/g, "_"),
  };
}

/** A name that no other claim has had. */
export function newClaimName({ pid, started, namespace, host }: Holder): string {
  return `${pid}-${started}-${namespace}-${Math.random().toString(36).slice(2)}@${host}.claim`;
}

export function holderOf(claimName: string): Holder | undefined {
  const match = CLAIM_NAME.exec(claimName);
  return match ? { pid: Number(match[1]), started: match[2], namespace: match[3], host: match[4] } : undefined;
}

/** Undefined for a process that `observer` cannot see. */
export function isRunning(holder: Holder, observer: Holder): boolean | undefined {
  if (holder.host !== observer.host || holder.namespace !== observer.namespace) return undefined;
  try {
    process.kill(holder.pid, 0);
  } catch (error) {
    if (systemCodeOf(error) !== "EPERM") return false;
  }
  const { state, started } = processStatus(holder.pid);
  return state !== "Z" && (started === "" || holder.started === "" || started === holder.started);
}
