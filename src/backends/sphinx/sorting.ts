// A document's `sorting` attribute, and the expressions that read it.
import { createHash } from "node:crypto";
import { PATH_KEY } from "../sort-keys.js";

/** Sphinx sorts strings but cannot ask whether one lies in a range. So a key is kept as a list of numbers too. */
const BYTES_PER_PIECE = 6;

function piecesOf(key: string): number[] {
  const length = Buffer.byteLength(key);
  const bytes = Buffer.alloc(Math.ceil(length / BYTES_PER_PIECE) * BYTES_PER_PIECE);
  bytes.write(key);
  const pieces: number[] = [];
  for (let at = 0; at < length; at += BYTES_PER_PIECE) pieces.push(bytes.readUIntBE(at, BYTES_PER_PIECE));
  return pieces;
}

/** For each slash, a hash of the path up to it. */
function folderHashes(path: string): bigint[] {
  return Array.from(
    path.matchAll(/\//g),
    ({ index }) => createHash("sha256").update(path.slice(0, index)).digest().readBigUInt64BE() >> 2n,
  );
}

export function sortingOf(keys: readonly string[]): string {
  const present = keys.flatMap((key, place) =>
    key === "" ? [] : `"s${place}":${JSON.stringify(key)},"p${place}":[${piecesOf(key)}]`,
  );
  return `{${present},"folders":[${folderHashes(keys[PATH_KEY])}]}`;
}

export function keyColumn(place: number): string {
  return `sorting.s${place}`;
}

/** The first folder after `start`, with which the path begins. */
export function folderColumn(start: string): string {
  return `BIGINT(sorting.folders[${start.split("/").length - 1}])`;
}

/** Whether a key is at least (`>`) or at most (`<`) the bound. A missing piece reads as 0. */
export function boundTest(place: number, side: ">" | "<", bound: string): string {
  const piece = (index: number): string => `BIGINT(sorting.p${place}[${index}])`;
  const pieces = piecesOf(bound);
  return pieces.reduceRight(
    (rest, value, index) => `(${piece(index)} ${side} ${value} OR (${piece(index)} = ${value} AND ${rest}))`,
    `${piece(pieces.length)} ${side}= 0`,
  );
}
