function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let inA = 0; inA < a.length; inA++) {
    const next = [inA + 1];
    for (let inB = 0; inB < b.length; inB++) {
      next.push(Math.min(row[inB] + (a[inA] === b[inB] ? 0 : 1), row[inB + 1] + 1, next[inB] + 1));
    }
    row = next;
  }
  return row[b.length];
}

/** The name that is fewest edits away, in any case. */
export function nearestName(written: string, names: readonly string[]): string {
  const distances = names.map((name) => editDistance(written.toLowerCase(), name.toLowerCase()));
  return names[distances.indexOf(Math.min(...distances))];
}
