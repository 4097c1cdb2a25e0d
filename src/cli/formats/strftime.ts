import { numericZone, zoneName } from "./time-zone.js";

const DAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(" ");
const DAY_MILLISECONDS = 86_400_000;
const CONVERSION = /%([-_0^#]*)(\d*)[EO]?([a-zA-Z%])/g;

/** How Swish-e prints a date unless told otherwise. */
export const DEFAULT_DATE_FORMAT = "%Y-%m-%d %H:%M:%S %Z";

const COMPOUNDS: Readonly<Record<string, string>> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  x: "%m/%d/%y",
  X: "%H:%M:%S",
};

/** From 0. */
function dayOfYear(date: Date): number {
  const year = date.getFullYear();
  return (Date.UTC(year, date.getMonth(), date.getDate()) - Date.UTC(year, 0, 1)) / DAY_MILLISECONDS;
}

function daysSinceMonday(date: Date): number {
  return (date.getDay() + 6) % 7;
}

/** An ISO week belongs to the year of its Thursday. */
function thursdayOf(date: Date): Date {
  return new Date(date.getFullYear(), date.getMonth(), date.getDate() - daysSinceMonday(date) + 3, 12);
}

/** Each letter's number, its width, and what pads it if not zeroes. */
const NUMBERS: Readonly<Record<string, readonly [(date: Date) => number, number, string?]>> = {
  C: [(date) => date.getFullYear() / 100, 2],
  d: [(date) => date.getDate(), 2],
  e: [(date) => date.getDate(), 2, " "],
  g: [(date) => thursdayOf(date).getFullYear() % 100, 2],
  G: [(date) => thursdayOf(date).getFullYear(), 1],
  H: [(date) => date.getHours(), 2],
  I: [(date) => date.getHours() % 12 || 12, 2],
  j: [(date) => dayOfYear(date) + 1, 3],
  k: [(date) => date.getHours(), 2, " "],
  l: [(date) => date.getHours() % 12 || 12, 2, " "],
  m: [(date) => date.getMonth() + 1, 2],
  M: [(date) => date.getMinutes(), 2],
  s: [(date) => date.getTime() / 1000, 1, " "],
  S: [(date) => date.getSeconds(), 2],
  u: [(date) => daysSinceMonday(date) + 1, 1],
  U: [(date) => (dayOfYear(date) + 7 - date.getDay()) / 7, 2],
  V: [(date) => dayOfYear(thursdayOf(date)) / 7 + 1, 2],
  w: [(date) => date.getDay(), 1],
  W: [(date) => (dayOfYear(date) + 7 - daysSinceMonday(date)) / 7, 2],
  y: [(date) => date.getFullYear() % 100, 2],
  Y: [(date) => date.getFullYear(), 1],
};

const WORDS: Readonly<Record<string, (date: Date) => string>> = {
  a: (date) => DAYS[date.getDay()].slice(0, 3),
  A: (date) => DAYS[date.getDay()],
  b: (date) => MONTHS[date.getMonth()].slice(0, 3),
  B: (date) => MONTHS[date.getMonth()],
  h: (date) => MONTHS[date.getMonth()].slice(0, 3),
  n: () => "\n",
  p: (date) => (date.getHours() < 12 ? "AM" : "PM"),
  P: (date) => (date.getHours() < 12 ? "am" : "pm"),
  t: () => "\t",
  z: numericZone,
  Z: zoneName,
  "%": () => "%",
};

/** The GNU C library's strftime, in the local time zone and the C locale. */
export function strftime(format: string, date: Date): string {
  return format.replace(CONVERSION, (written, flags: string, width: string, letter: string) => {
    const style = /[-_0](?!.*[-_0])/.exec(flags)?.[0];
    if (letter in NUMBERS) {
      const [read, usualWidth, usualPadding = "0"] = NUMBERS[letter];
      const padding = style === undefined ? usualPadding : style === "0" ? "0" : " ";
      return String(Math.floor(read(date))).padStart(Math.max(Number(width), style === "-" ? 0 : usualWidth), padding);
    }
    let text = letter in COMPOUNDS ? strftime(COMPOUNDS[letter], date) : WORDS[letter]?.(date);
    if (text === undefined) return written;
    if (flags.includes("#") && "pZ".includes(letter)) text = text.toLowerCase();
    else if (flags.includes("^") || (flags.includes("#") && letter in WORDS)) text = text.toUpperCase();
    return text.padStart(Number(width), style === "0" ? "0" : " ");
  });
}
