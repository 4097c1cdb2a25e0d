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
