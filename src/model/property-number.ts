import { secondsOfIsoDate } from "./iso-date.js";

/** The value of a number or a date as a document or a limit writes it, or NaN. */
export function numberOfText(text: string, type: "number" | "date", edge: "start" | "end" = "start"): number {
  const trimmed = text.trim();
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)$/.test(trimmed))
    return Number.isFinite(Number(trimmed)) ? Number(trimmed) : Number.NaN;
  return type === "date" ? secondsOfIsoDate(trimmed, edge) : Number.NaN;
}
