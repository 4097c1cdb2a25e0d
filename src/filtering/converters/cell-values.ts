// How Excel's values read, in .xls and .xlsx alike.

const BUILT_IN_DATE_FORMAT = /^(1[4-7]|22|2[7-9]|3[01]|36|5[0-8])$/;
const DAY_MILLISECONDS = 86_400_000;
/** The day number of the year 10000, where spreadsheets' dates end. */
const END_OF_DAYS = 2_958_466;
/** Excel counts a 29 February 1900, which never was. */
const FALSE_LEAP_DAY = 60;

/** `code` is the format's text, where the file gives one. */
export function isDateFormat(number: number, code: string | undefined): boolean {
  if (code === undefined) return BUILT_IN_DATE_FORMAT.test(String(number));
  return /[dy]|mmm/i.test(code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|standard/gi, ""));
}

/** `YYYY-MM-DD`, if the number can be a day. Workbooks from the Mac count from 1904. */
export function dateText(days: number, from1904: boolean): string | undefined {
  if (!(days >= 0 && days < END_OF_DAYS)) return undefined;
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, days < FALSE_LEAP_DAY ? 31 : 30);
  return new Date(epoch + Math.round(days * DAY_MILLISECONDS)).toISOString().slice(0, 10);
}

/** Files hold 17 digits and spreadsheets show 15: 1.1000000000000001 is the user's 1.1. */
export function numberText(number: number): string {
  return String(Number.isInteger(number) ? number : Number(number.toPrecision(15)));
}

/** Codes for sections and fields part words; those for fonts, sizes and colours do not. */
export function marginText(text: string): string {
  return text.replace(/&("[^"]*"|\d+|K[\w+-]{6}|.)/g, (_, code: string) => {
    if (code === "&") return "&";
    return /^[LCRPNDTAFZG]$/.test(code) ? " " : "";
  });
}
