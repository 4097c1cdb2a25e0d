import { readFileSync } from "node:fs";
import { resolve } from "node:path";

/** From `since` (seconds since the epoch) on, the zone was `offset` seconds east of UTC and had this name. */
interface Period {
  readonly since: number;
  readonly offset: number;
  readonly name: string;
}

const HEADER_BYTES = 44;
const TYPE_BYTES = 6;

function countsAt(file: Buffer, header: number): number[] {
  return Array.from({ length: 6 }, (_, index) => file.readUInt32BE(header + 20 + 4 * index));
}

/** Reads the 64-bit part of a TZif file (RFC 8536). */
function readPeriods(file: Buffer): Period[] {
  const [utFlags, standardFlags, leaps, oldTimes, oldTypes, oldNameBytes] = countsAt(file, 0);
  const header =
    HEADER_BYTES + 5 * oldTimes + TYPE_BYTES * oldTypes + oldNameBytes + 8 * leaps + standardFlags + utFlags;
  const [, , , timeCount, typeCount] = countsAt(file, header);
  const times = header + HEADER_BYTES;
  const types = times + 9 * timeCount;
  const period = (since: number, type: number): Period => {
    const name = types + TYPE_BYTES * typeCount + file[types + TYPE_BYTES * type + 5];
    const offset = file.readInt32BE(types + TYPE_BYTES * type);
    return { since, offset, name: file.toString("latin1", name, file.indexOf(0, name)) };
  };
  const periods = [period(Number.NEGATIVE_INFINITY, 0)];
  for (let index = 0; index < timeCount; index++) {
    periods.push(period(Number(file.readBigInt64BE(times + 8 * index)), file[times + 8 * timeCount + index]));
  }
  return periods;
}

function systemPeriods(): Period[] {
  const zone = process.env.TZ?.replace(/^:/, "") ?? "/etc/localtime";
  try {
    return readPeriods(readFileSync(resolve(process.env.TZDIR ?? "/usr/share/zoneinfo", zone)));
  } catch {
    return [];
  }
}

let periods: Period[] | undefined;

/** Seconds east of UTC. */
function zoneOffset(date: Date): number {
  return Math.round(-date.getTimezoneOffset() * 60);
}

/** `+0530`. */
export function numericZone(date: Date): string {
  const minutes = Math.trunc(Math.abs(zoneOffset(date)) / 60);
  return (zoneOffset(date) < 0 ? "-" : "+") + String(Math.trunc(minutes / 60) * 100 + (minutes % 60)).padStart(4, "0");
}

/** The local zone's name as C prints it: `CEST`. Intl knows such names only for the zones of its own locale. */
export function zoneName(date: Date): string {
  periods ??= systemPeriods();
  const offset = zoneOffset(date);
  // A file may stop listing changes once they follow a rule, so the offset picks among the periods so far.
  const period = periods.findLast((each) => each.offset === offset && each.since * 1000 <= date.getTime());
  return period?.name ?? (offset === 0 ? "UTC" : numericZone(date).replace(/00$/, ""));
}
