import { createRequire } from "node:module";

type Iconv = typeof import("iconv-lite");

const MOST_LABELS = 1000;
/** iconv-lite knows these, but they are no character sets of documents. */
const NOT_CHARSETS = /^(base64|hex|binary|cesu8|utf7.*|unicode11utf7|internal)$/;

const encodingsByLabel = new Map<string, string | undefined>();
let iconv: Iconv | undefined;

function loadIconv(): Iconv {
  iconv ??= createRequire(import.meta.url)("iconv-lite") as Iconv;
  return iconv;
}

/** The encoding that a label names, as browsers read it: `latin1` is windows-1252, and `gb2312` is GBK. */
export function encodingOf(label: string): string | undefined {
  if (!encodingsByLabel.has(label)) {
    if (encodingsByLabel.size >= MOST_LABELS) encodingsByLabel.clear();
    encodingsByLabel.set(label, lookUp(label.replace(/["'\s]/g, "").toLowerCase()));
  }
  return encodingsByLabel.get(label);
}

function lookUp(label: string): string | undefined {
  const letters = label.replace(/[^a-z0-9]/g, "");
  if (letters === "utf8" || letters === "utf8mb4") return "utf-8";
  if (letters === "ascii" || letters === "usascii") return "ascii";
  if (letters === "latin1" || letters === "iso88591") return "windows-1252";
  if (letters === "iso2022kr") return "iso-2022-kr";
  const wide = /^utf(16|32)(le|be)?$/.exec(letters);
  if (wide) return `utf-${wide[1]}${wide[2] ?? "le"}`;
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return !NOT_CHARSETS.test(letters) && loadIconv().encodingExists(label) ? label : undefined;
  }
}

/** Bytes that an encoding does not allow become U+FFFD. A byte order mark is dropped. */
export function decode(body: Buffer, encoding: string): string {
  if (encoding === "windows-1252") {
    // It differs from Latin-1 in one row only, and most documents can do without loading the tables.
    const text = body.toString("latin1");
    if (!/[\x80-\x9f]/.test(text)) return text;
  }
  if (encoding === "iso-2022-kr") return decode(unshiftKorean(body), "euc-kr");
  // Node's own decoders come second: Node 20 gets windows-1252 wrong, and lacks the extended Korean syllables.
  const library = loadIconv();
  return library.encodingExists(encoding) ? library.decode(body, encoding) : new TextDecoder(encoding).decode(body);
}

/** ISO-2022-KR (RFC 1557) is EUC-KR without the high bits, between a shift out and a shift in. */
function unshiftKorean(body: Buffer): Buffer {
  const text = body.toString("latin1").replaceAll("\x1b$)C", "");
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the shifts.
  const unshifted = text.replace(/\x0e([^\x0f\n]*)\x0f?/g, (_, run: string) =>
    run.replace(/[!-~]/g, (character) => String.fromCharCode(character.charCodeAt(0) | 0x80)),
  );
  return Buffer.from(unshifted, "latin1");
}
