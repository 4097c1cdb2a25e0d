/** The value of a number or a date as a document or a limit writes it, or NaN. */
export function numberOfText(text: string, type: "number" | "date", edge: "start" | "end" = "start"): number {
  const trimmed = text.trim();
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)$/.test(trimmed))
    return Number.isFinite(Number(trimmed)) ? Number(trimmed) : Number.NaN;
  return type === "date" ? secondsOfIsoDate(trimmed, edge) : Number.NaN;
}

const ISO_DATE = /^(\d{4})-(\d\d)(?:-(\d\d)([T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)? ?(?:Z|[+-]\d\d:?\d\d)?)?)?$/i;

/**
 * The first or last second of a month (`2024-05`) or a day, or the time given. Without a zone it is local time, in
 * which dates are printed too. NaN if it is no date.
 */
export function secondsOfIsoDate(text: string, edge: "start" | "end"): number {
  const [, yearText, monthText, dayText, time] = ISO_DATE.exec(text) ?? [];
  const [year, month, day] = [Number(yearText), Number(monthText) - 1, Number(dayText ?? 1)];
  const start = new Date(year, month, day);
  if (start.getMonth() !== month || start.getDate() !== day) return Number.NaN;
  if (time !== undefined) return Date.parse(`${text.slice(0, 10)}T${time.slice(1).replace(" ", "")}`) / 1000;
  if (edge === "start") return start.getTime() / 1000;
  const next = dayText === undefined ? new Date(year, month + 1) : new Date(year, month, day + 1);
  return next.getTime() / 1000 - 1;
}
