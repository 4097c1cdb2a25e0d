const COUNTS = new Intl.NumberFormat("en");
const DAYS = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium" });
const AGES = new Intl.RelativeTimeFormat("en");
const AGE_UNITS = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
] as const;

export function formatCount(count: number): string {
  return COUNTS.format(count);
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

export function formatDay(date: Date): string {
  return Number.isNaN(date.getTime()) ? "" : DAYS.format(date);
}

export function formatAge(date: Date): string {
  const seconds = Math.max((Date.now() - date.getTime()) / 1000, 0);
  const [unit, length] = AGE_UNITS.find(([, length]) => seconds >= length) ?? ["second", 1];
  return AGES.format(-Math.floor(seconds / length), unit);
}

export function formatSize(bytes: number): string {
  if (bytes < 1000) return counted(bytes, "byte");
  const units = ["kB", "MB", "GB", "TB"];
  let size = bytes / 1000;
  for (; size >= 999.5 && units.length > 1; size /= 1000) units.shift();
  return `${size.toFixed(size < 9.95 ? 1 : 0)} ${units[0]}`;
}

/** Keeps a runaway title or path from filling the page. */
export function shortened(text: string, length = 200): string {
  return text.length <= length ? text : `${text.slice(0, length).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** The last part of a path: the name of a file or a folder. */
export function lastName(path: string): string {
  return path.split("/").findLast((part) => part !== "") ?? path;
}
