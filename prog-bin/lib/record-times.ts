// The time of a record, in the forms that databases and exports write. A form that could mean two times is refused.
import { secondsOfIsoDate } from "../../src/model/property-number.js";

/** Which of the first two numbers in 03/04/2024 is the day. */
type DateOrder = "dmy" | "mdy";

/** `problem` is a clause that names the cause and the cure. */
type RecordTime = { readonly time: Date; readonly lacksZone?: boolean } | { readonly problem: string };

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
/** The names that RFC 5322 defines. Others, such as IST, mean different zones in different places. */
const ZONES: Readonly<Record<string, string>> = {
  ...{ Z: "+00", UT: "+00", UTC: "+00", GMT: "+00", EST: "-05", EDT: "-04" },
  ...{ CST: "-06", CDT: "-05", MST: "-07", MDT: "-06", PST: "-08", PDT: "-07" },
};
const CLOCK =
  /(?:T|,? +(?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([ap])\.?m\.?)?(?: ?(?:GMT|UTC)?([+-]\d\d?)(?::?(\d\d))?| ?([a-z]{1,5})\b)?/i;
const COMPACT = /^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-2]\d|3[01])(?:T?(\d\d)(\d\d)(\d\d)(Z|[+-]\d{4})?)?$/;
/** As seconds this would be the year 5138, and as milliseconds it is 1973. Finer units follow by thousands. */
const END_OF_SECONDS = 1e11;
const NO_DATE = { problem: "it is no date; write it as 2024-03-04T12:00:00Z" };

const pad = (number: number | string): string => String(number).padStart(2, "0");

export function readTime(value: unknown, order: DateOrder | undefined): RecordTime {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? NO_DATE : { time: value };
  if (typeof value === "object") return NO_DATE;
  const text = String(value).trim().replace(/\s+/g, " ");
  const [compact, year, month, day, hour, minute, second, zone = ""] = COMPACT.exec(text) ?? [];
  if (compact !== undefined)
    return readDate(`${year}-${month}-${day}${hour ? ` ${hour}:${minute}:${second}${zone}` : ""}`, order);
  if (!/^-?\d+(\.\d+)?(e\+?\d+)?$/i.test(text)) return readDate(text, order);
  let seconds = Number(text);
  for (let unit = 0; unit < 3 && Math.abs(seconds) >= END_OF_SECONDS; unit++) seconds /= 1000;
  return Math.abs(seconds) < END_OF_SECONDS ? { time: new Date(seconds * 1000) } : NO_DATE;
}

function readDate(text: string, order: DateOrder | undefined): RecordTime {
  const [clock, hours, minutes, seconds = "00", fraction = "0", half, offset, offsetMinutes = "00", zoneName] =
    CLOCK.exec(text) ?? [];
  const day = isoDayOf(text.replace(CLOCK, "").replace(/ ?(\(.*\)|\[.*\])$/, ""), order);
  if (typeof day !== "string") return day;
  const zone = offset ? offset[0] + pad(offset.slice(1)) : zoneName && ZONES[zoneName.toUpperCase()];
  if (zoneName && !zone) return { problem: `the zone ${zoneName} is not known; write it as an offset, such as +01:00` };
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : hours;
  const rest = clock ? `T${pad(hour)}:${minutes}:${seconds}.${fraction}${zone ? `${zone}:${offsetMinutes}` : ""}` : "";
  const time = new Date(secondsOfIsoDate(day + rest, "start") * 1000);
  return Number.isNaN(time.getTime()) ? NO_DATE : { time, lacksZone: clock !== undefined && !zone };
}

function isoDayOf(text: string, order: DateOrder | undefined): string | { readonly problem: string } {
  const numbers = text.match(/\d+/g) ?? [];
  const words = text.toLowerCase().match(/[a-z]{3,}/g) ?? [];
  const named = MONTHS.findIndex((name) => words.some((word) => word.startsWith(name))) + 1;
  const year = numbers.find((number) => number.length === 4);
  const [first, second] = numbers.filter((number) => number.length <= 2).map(Number);
  if (numbers.length === (named ? 2 : 3) && numbers.every((number) => number.length <= 2)) {
    return { problem: "its year has two digits; write all four" };
  }
  if (year === undefined || first === undefined || (!named && !/^\d+([-/. ] ?\d+){1,2}$/.test(text))) return NO_DATE;
  if (named) return numbers.length === 2 ? `${year}-${pad(named)}-${pad(first)}` : NO_DATE;
  if (numbers[0] === year) return `${year}-${pad(first)}-${pad(second ?? 1)}`;
  if (order === undefined && first !== second && first <= 12 && second <= 12) {
    return { problem: "either number could be the month; add --date-order dmy or mdy" };
  }
  const isDayFirst = order === undefined ? first > 12 : order === "dmy";
  return isDayFirst ? `${year}-${pad(second)}-${pad(first)}` : `${year}-${pad(first)}-${pad(second)}`;
}
