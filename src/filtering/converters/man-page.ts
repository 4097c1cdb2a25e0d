// Manual pages in roff, with the man or the mdoc macros. Only their words matter, so nothing is laid out.
import type { Conversion, Input } from "./conversion.js";
import type { HtmlPage } from "./html-page.js";

/** A name of one character, of two after a parenthesis, or of any length in brackets. */
const NAME = String.raw`(?:\((..)|\[([^\]]*)\]|(.))`;
const ESCAPE = new RegExp(
  String.raw`\\(?:([*fFnmMgkVY$])[+-]?${NAME}|s[+-]?(?:\(\d\d|\[[^\]]*\]|'[^']*'|[1-3]\d|\d)|[hvwlLDNXxSHRZboC]'[^']*'|${NAME})`,
  "g",
);
const CHARACTERS: Readonly<Record<string, string>> = {
  ...Object.fromEntries([..."&%:|^/,){}cdu"].map((name) => [name, ""])),
  ...{ e: "\\", "\\": "\\", rs: "\\", "-": "-", hy: "-", mi: "-", em: "—", en: "–", ".": ".", _: "_", ul: "_" },
  ...{ "'": "'", aq: "'", oq: "‘", cq: "’", dq: '"', lq: "“", rq: "”", co: "©", rg: "®", bu: "•", sl: "/", at: "@" },
  ...{ ss: "ß", ae: "æ", AE: "Æ", oe: "œ", OE: "Œ", "/o": "ø", "/O": "Ø", "/l": "ł", "/L": "Ł" },
  ...{ ff: "ff", fi: "fi", fl: "fl", Fi: "ffi", Fl: "ffl" },
};
/** `\(:u` is ü. */
const ACCENTS: Readonly<Record<string, string>> = {
  ...{ "`": "\u0300", "'": "\u0301", "^": "\u0302", "~": "\u0303" },
  ...{ ":": "\u0308", o: "\u030a", v: "\u030c", ",": "\u0327" },
};
/** `\(*a` is α: each Latin letter here names the Greek one at its place in the alphabet. */
const GREEK = "abgdezyhiklmncopr_stufxqw";
const HEADINGS = /^(SH|SS|Sh|Ss)$/;
const BREAKS = /^(PP|LP|P|TP|TQ|IP|HP|sp|RS|RE|nf|fi|EX|EE|TS|TE|Pp|It|Bl|El|Bd|Ed)$/;
/** These set their arguments in two fonts by turns, with no space between. */
const ALTERNATING = /^(BI|BR|IB|IR|RB|RI)$/;
const WITH_TEXT = /^(B|I|SM|SB|UR|MT|UE|ME|SY|OP|MR|URL|MTO|nop|%[A-Z]|D1|Bsx|[A-Z][a-z][oc]?)$/;
const WITHOUT_TEXT = /^(Bl|Bd|Bk|Bf|Dd|Os|Sm|Vb|Ve|Sp|Tg|St)$/;
/** Pages carry their own copies of these for old formatters, often made of diversions, which are not followed here. */
const STANDARD = [HEADINGS, BREAKS, ALTERNATING, /^(TH|B|I|UR|UE|MT|ME|SY|OP|MR|URL|MTO)$/];
const MDOC_CALLABLE =
  /^(A[cdnoqrt]|B[coqx]|Br[coq]|C[dm]|D[coqvx]|E[cmnorv]|F[acnortx]|Ic|L[ik]|M[st]|N[ox]|O[copx]|P[acfoq]|Q[cloq]|S[coqxy]|T[an]|Ux|V[at]|X[cor])$/;
/** A condition: a comparison of two strings, a test that a name is defined, or a letter or number. */
const CONDITION = /^(!?)(?:(['"])(.*?)\2(.*?)\2|([dcrmFS])\s*(\S+)|([ntoev])|((?:\\[^{]|[^\s\\])+))\s*(?:\\\{\s*)?(.*)/;
/** Macros may call themselves, so the text that they expand to is bounded. */
const MAX_EXPANDED_CHARACTERS = 4_000_000;
const MAX_MACRO_DEPTH = 8;
const MAX_CONDITIONS_IN_LINE = 20;

export function readManPage({ bytes, charset }: Input, { page, textOf }: Conversion): void {
  const lines = textOf(bytes, charset)
    .replace(/\r\n?/g, "\n")
    .replace(/\\(?:(\\)|".*|#.*\n?|\n)/g, (whole, backslash?: string) => (backslash ? whole : ""))
    .split("\n");
  new ManPageReader(lines, page).read();
}

function argumentsOf(text: string): string[] {
  return Array.from(text.matchAll(/"((?:[^"]|"")*)"?|(?:\\.|\S)+/g), ([whole, quoted]) => quoted ?? whole);
}

class ManPageReader {
  /** The lines of the page, or of the macro that is being expanded. */
  #lines: Iterator<string, undefined>;
  readonly #page: HtmlPage;
  readonly #strings = new Map<string, string>();
  readonly #macros = new Map<string, string>();
  #macroDepth = 0;
  #expanded = 0;
  #paragraph = "";
  #name = "";
  readonly #takesElse: boolean[] = [];

  constructor(lines: readonly string[], page: HtmlPage) {
    this.#lines = lines.values();
    this.#page = page;
  }

  read(): void {
    this.#takeLines();
    this.#endParagraph();
  }

  #nextLine(): string | undefined {
    return this.#lines.next().value;
  }

  #takeLines(): void {
    for (let line = this.#nextLine(); line !== undefined; line = this.#nextLine()) this.#take(line);
  }

  #take(line: string, conditions = 0): void {
    const [, request, rest] = /^[.'][ \t]*([^\s\\]*)[ \t]*(.*)/.exec(line) ?? [];
    if (request === undefined) {
      if (line.trim() === "") this.#endParagraph();
      else this.#add(line.replace(/^T\}|T\{$/g, " "));
    } else if (/^(de1?|am1?|ig)$/.test(request)) this.#define(request, argumentsOf(rest));
    else if (/^(if|ie|el)$/.test(request)) {
      const branch = this.#branchOf(request, rest);
      if (branch !== "" && conditions < MAX_CONDITIONS_IN_LINE) this.#take(branch, conditions + 1);
    } else if (request === "ds") {
      const value = rest.replace(/^\S*\s*"?/, "").replaceAll("\\\\", "\\");
      this.#strings.set(rest.split(/\s/)[0], this.#plain(value));
    } else if (this.#macros.has(request) && !STANDARD.some((names) => names.test(request))) {
      this.#expand(request, argumentsOf(rest));
    } else this.#takeMacro(request, argumentsOf(rest));
  }

  /** Reads a macro's definition or an ignored block. Either ends at `..`, or at a request that it names. */
  #define(request: string, args: readonly string[]): void {
    const end = args[request === "ig" ? 0 : 1] ?? ".";
    const body = this.#linesUntil((line) => /^[.']\s*(\.|[^\s\\]+)/.exec(line)?.[1] === end);
    if (request.startsWith("de")) this.#macros.set(args[0], body.join("\n").replaceAll("\\\\", "\\"));
  }

  #expand(macro: string, args: readonly string[]): void {
    if (this.#macroDepth === MAX_MACRO_DEPTH || this.#expanded > MAX_EXPANDED_CHARACTERS) return;
    const body = this.#macros.get(macro) ?? "";
    this.#expanded += body.length;
    const text = body.replace(/\\\$([1-9*@])/g, (_, place: string) => {
      const value = /\d/.test(place) ? (args[Number(place) - 1] ?? "") : args.join(" ");
      this.#expanded += value.length;
      return this.#expanded > MAX_EXPANDED_CHARACTERS ? "" : value;
    });
    const outer = this.#lines;
    this.#lines = text.split("\n").values();
    this.#macroDepth++;
    this.#takeLines();
    this.#macroDepth--;
    this.#lines = outer;
  }

  #takeMacro(macro: string, args: readonly string[]): void {
    if (BREAKS.test(macro) || HEADINGS.test(macro)) this.#endParagraph();
    if (macro === "TH" || macro === "Dt")
      this.#page.describe("title", this.#plain(`${args[0] ?? ""}(${args[1] ?? ""})`));
    else if (HEADINGS.test(macro)) this.#page.addBlock(this.#plain(args.join(" ")), "h2");
    // The layout of a table comes first, and ends with a full stop.
    else if (macro === "TS" || macro === "T&") this.#linesUntil((line) => /\.\s*$/.test(line));
    else if (macro === "IP" || macro === "so") this.#add(args[0] ?? "");
    else if (ALTERNATING.test(macro)) this.#add(args.join(""));
    else if (WITH_TEXT.test(macro) && !WITHOUT_TEXT.test(macro)) {
      this.#add(/^[A-Z][a-z]/.test(macro) ? this.#mdocText(macro, args) : args.join(" "));
    }
  }

  /** The arguments of an mdoc macro may be further macros. */
  #mdocText(macro: string, args: readonly string[]): string {
    if (macro === "Nm") this.#name ||= args[0] ?? "";
    const words = /^(Nm|Fl)$/.test(macro) ? [macro, ...args] : args;
    const texts = words.map((word, index) => {
      if (word === "Nm")
        return /^\w/.test(words[index + 1] ?? "") && !MDOC_CALLABLE.test(words[index + 1]) ? "" : `${this.#name} `;
      return word === "Fl" ? "-" : word === "Ns" ? "\b" : MDOC_CALLABLE.test(word) ? "" : `${word} `;
    });
    return texts.join("").replace(/ ?[\b]/g, "");
  }

  /** The rest of the line if its condition holds. Otherwise it is empty, and the block that it opens is skipped. */
  #branchOf(request: string, rest: string): string {
    const condition = CONDITION.exec(request === "el" ? `n ${rest}` : rest);
    const holds = request === "el" ? this.#takesElse.pop() : condition !== null && this.#holds(condition);
    if (request === "ie") this.#takesElse.push(!holds);
    if (holds) return condition?.at(-1) ?? "";
    let depth = 0;
    const closesBlock = (line: string): boolean => {
      depth += line.split("\\{").length - line.split("\\}").length;
      return depth <= 0;
    };
    if (!closesBlock(rest)) this.#linesUntil(closesBlock);
    return "";
  }

  /** As under groff on a terminal. Arithmetic is not done: a register counts as 0, except the one that groff sets. */
  #holds([, not, quote, left, right, test, name, device, number]: RegExpExecArray): boolean {
    let isTrue: boolean;
    if (quote) isTrue = this.#plain(left) === this.#plain(right);
    else if (test) isTrue = test === "c" || (test === "d" && (this.#strings.has(name) || this.#macros.has(name)));
    else isTrue = device === "n" || /^([1-9]\d*|\\n\(\.g|\\n\[\.g\])$/.test(number ?? "");
    return isTrue !== (not === "!");
  }

  /** Takes the lines before the first one that `isEnd` accepts, and drops that one. */
  #linesUntil(isEnd: (line: string) => boolean): string[] {
    const lines: string[] = [];
    for (let line = this.#nextLine(); line !== undefined && !isEnd(line); line = this.#nextLine()) lines.push(line);
    return lines;
  }

  #add(text: string): void {
    this.#paragraph += this.#plain(text) + (text.endsWith("\\c") ? "" : " ");
  }

  #endParagraph(): void {
    this.#page.addBlock(this.#paragraph);
    this.#paragraph = "";
  }

  #plain(text: string): string {
    return text.replace(ESCAPE, (whole: string, kind: string | undefined, ...groups: (string | undefined)[]) => {
      const name = groups.slice(0, 6).find((group) => group !== undefined);
      if (name === undefined) return whole[1] === "h" ? " " : "";
      if (kind === undefined) return characterNamed(name);
      // A string that is defined in terms of itself could double on every line.
      return kind === "*" ? (this.#strings.get(name) ?? characterNamed(name)).slice(0, 1000) : "";
    });
  }
}

function characterNamed(name: string): string {
  if (Object.hasOwn(CHARACTERS, name)) return CHARACTERS[name];
  if (/^u[\dA-F]{4,5}(_[\dA-F]{4})*$/.test(name)) {
    const codes = name.slice(1).split("_");
    return String.fromCodePoint(...codes.map((digits) => Number.parseInt(digits, 16))).normalize();
  }
  if (/^char\d{2,3}$/.test(name)) return String.fromCharCode(Number(name.slice(4)));
  if (/^\*[a-ik-uw-z]$/i.test(name)) {
    const letter = String.fromCharCode("α".charCodeAt(0) + GREEK.indexOf(name[1].toLowerCase()));
    return name[1] < "a" ? letter.toUpperCase() : letter;
  }
  const accented = /^.[a-zA-Z]$/.test(name) && name[0] in ACCENTS ? (name[1] + ACCENTS[name[0]]).normalize() : "";
  return accented.length === 1 ? accented : " ";
}
