// Counts and sizes as people read them, in a terminal and on the search page alike.

export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

export function byteSize(bytes: number): string {
  const units = ["KB", "MB", "GB", "TB"];
  const power = Math.min(Math.floor(Math.log2(bytes) / 10), units.length);
  return power >= 1 ? `${(bytes / 1024 ** power).toFixed(1)} ${units[power - 1]}` : counted(bytes, "byte");
}

/** Reads `500K`, `1.5 GB` or a bare number of `unit`s. Undefined for anything else, and for nothing at all. */
export function bytesOf(text: string, unit: "b" | "m"): number | undefined {
  const [, amount, written = unit] = /^(\d+(?:\.\d+)?) ?(?:([bkmg])i?b?)?$/.exec(text.toLowerCase()) ?? [];
  return Math.floor(Number(amount) * 1024 ** "bkmg".indexOf(written)) || undefined;
}
