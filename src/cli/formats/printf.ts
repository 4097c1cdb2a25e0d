const CONVERSION = /%([-+ #0']*)(\d*)(?:\.(\d*))?(?:hh?|ll?|[Ljzt])?([diuxXofFeEgGs%])/g;
const RADIXES: Readonly<Record<string, number>> = { x: 16, X: 16, o: 8 };
/** The most digits that `toFixed` and its kin give. */
const MOST_DECIMALS = 100;

function exponential(magnitude: number, decimals: number): string {
  return magnitude.toExponential(decimals).replace(/e([-+])(\d)$/, "e$10$2");
}

function shortest(magnitude: number, digits: number): string {
  const exponent = Number(magnitude.toExponential(digits - 1).split("e")[1]);
  const fixed = exponent >= -4 && exponent < digits;
  const decimals = Math.min(digits - 1 - exponent, MOST_DECIMALS);
  const text = fixed ? magnitude.toFixed(decimals) : exponential(magnitude, digits - 1);
  return text.replace(/(\.\d*?)0*(e|$)/, "$1$2").replace(/\.(e|$)/, "$1");
}

function digitsOf(magnitude: number, letter: string, precision: number | undefined): string {
  const decimals = Math.min(precision ?? 6, MOST_DECIMALS);
  switch (letter.toLowerCase()) {
    case "f":
      return magnitude.toFixed(decimals);
    case "e":
      return exponential(magnitude, decimals);
    case "g":
      return shortest(magnitude, decimals || 1);
    default:
      return BigInt(Math.trunc(magnitude))
        .toString(RADIXES[letter])
        .padStart(precision ?? 0, "0");
  }
}

function formatNumber(value: number, flags: string, width: number, letter: string, precision?: number): string {
  const digits = digitsOf(Math.abs(value), letter, precision);
  const positiveSign = "uxXo".includes(letter) ? "" : (/\+/.exec(flags) ?? / /.exec(flags) ?? [""])[0];
  const base = flags.includes("#") && value !== 0 ? { x: "0x", X: "0x", o: "0" }[letter] : "";
  const prefix = (value < 0 && /[1-9a-f]/.test(digits) ? "-" : positiveSign) + (base ?? "");
  const zeroes = flags.includes("0") && !flags.includes("-") && (precision === undefined || /[feg]/i.test(letter));
  const text = prefix + (zeroes ? digits.padStart(width - prefix.length, "0") : digits);
  return /[A-Z]/.test(letter) ? text.toUpperCase() : text;
}

/**
 * C's printf for one value, which every conversion in the format prints. Widths count characters, not bytes.
 * A conversion that does not fit the value prints it as `%s` would.
 */
export function printf(format: string, value: string | number): string {
  return format.replace(CONVERSION, (_, flags: string, width: string, dotted: string | undefined, letter: string) => {
    if (letter === "%") return "%";
    const precision = dotted === undefined ? undefined : Number(dotted);
    const numeric = typeof value === "number" && Number.isFinite(value) && letter !== "s";
    const characters = numeric
      ? [...formatNumber(value, flags, Number(width), letter, precision)]
      : [...String(value)].slice(0, precision);
    const padding = " ".repeat(Math.max(0, Number(width) - characters.length));
    return flags.includes("-") ? characters.join("") + padding : padding + characters.join("");
  });
}
