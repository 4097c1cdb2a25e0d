// Manual pages in roff, with the man or the mdoc macros. Only their words matter, so nothing is laid out.
import type { Conversion, Input } from "./conversion.js";
import type { HtmlPage } from "./html-page.js";

/** A name of one character, of two after a parenthesis, or of any length in brackets. */
const NAME = String.raw`(?:\((..)|\[([^\]]*)\]|(.))`;
const ESCAPE = new RegExp(
  String.raw`\\(?:([*fFnmMgkVY$])[+-]?${NAME}|s[+-]?(?:\(\d\d|\[[^\]]*\]|'[^']*'|[1-3]\d|\d)|[hvwlLDNXxSHRZbo]'[^']*'|${NAME})`,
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
const HEADINGS = /^(SH|SS|Sh|Ss)$/;
const BREAKS = /^(PP|LP|P|TP|TQ|IP|HP|sp|RS|RE|nf|fi|EX|EE|TS|TE|Pp|It|Bl|El|Bd|Ed)$/;
/** These set their arguments in two fonts by turns, with no space between. */
const ALTERNATING = /^(BI|BR|IB|IR|RB|RI)$/;
const WITH_TEXT = /^(B|I|SM|SB|UR|MT|UE|ME|SY|OP|MR|URL|MTO|nop|%[A-Z]|D1|Bsx|[A-Z][a-z][oc]?)$/;
const WITHOUT_TEXT = /^(Bl|Bd|Bk|Bf|Dd|Os|Sm|Vb|Ve|Sp|Tg|St)$/;
const MDOC_CALLABLE =
  /^(A[cdnoqrt]|B[coqx]|Br[coq]|C[dm]|D[coqvx]|E[cmnorv]|F[acnortx]|Ic|L[ik]|M[st]|N[ox]|O[copx]|P[acfoq]|Q[cloq]|S[coqxy]|T[an]|Ux|V[at]|X[cor])$/;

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
  readonly #lines: readonly string[];
  readonly #page: HtmlPage;
  readonly #strings = new Map<string, string>();
  #next = 0;
  #paragraph = "";
  #name = "";
  #takesElse = false;

  constructor(lines: readonly string[], page: HtmlPage) {
    this.#lines = lines;
    this.#page = page;
  }

  read(): void {
    while (this.#next < this.#lines.length) this.#take(this.#lines[this.#next++]);
    this.#endParagraph();
  }

  #take(line: string): void {
    const [, request, rest] = /^[.'][ \t]*([^\s\\]*)[ \t]*(.*)/.exec(line) ?? [];
    if (request === undefined) {
      if (line.trim() === "") this.#endParagraph();
      else this.#add(line.replace(/^T\}|T\{$/g, " "));
    } else if (/^(de1?|am|ig)$/.test(request)) this.#skipThrough(/^\.\s*\./);
    else if (/^(if|ie|el)$/.test(request)) this.#takeCondition(request, rest);
    else if (request === "ds") this.#strings.set(rest.split(/\s/)[0], this.#plain(rest.replace(/^\S*\s*"?/, "")));
    else this.#takeMacro(request, argumentsOf(rest));
  }

  #takeMacro(macro: string, args: readonly string[]): void {
    if (BREAKS.test(macro) || HEADINGS.test(macro)) this.#endParagraph();
    if (macro === "TH" || macro === "Dt")
      this.#page.describe("title", this.#plain(`${args[0] ?? ""}(${args[1] ?? ""})`));
    else if (HEADINGS.test(macro)) this.#page.addBlock(this.#plain(args.join(" ")), "h2");
    // The layout of a table comes first, and ends with a full stop.
    else if (macro === "TS" || macro === "T&") this.#skipThrough(/\.\s*$/);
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

  /** Only the test for a terminal holds, which is the branch that generated pages put their plain text in. */
  #takeCondition(request: string, rest: string): void {
    const holds = request === "el" ? this.#takesElse : /^(n|!t|\\n\(\.g)[\s\\]/.test(rest);
    if (request === "ie") this.#takesElse = !holds;
    if (holds) {
      this.#take((request === "el" ? rest : rest.replace(/^(n|!t|\\n\(\.g)\s*/, "")).replace(/^\\\{\s*/, ""));
      return;
    }
    const opened = (line: string): number => line.split("\\{").length - line.split("\\}").length;
    for (let depth = opened(rest); depth > 0 && this.#next < this.#lines.length; ) {
      depth += opened(this.#lines[this.#next++]);
    }
  }

  #skipThrough(end: RegExp): void {
    while (this.#next < this.#lines.length && !end.test(this.#lines[this.#next++]));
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
  const accented = /^.[a-zA-Z]$/.test(name) && name[0] in ACCENTS ? (name[1] + ACCENTS[name[0]]).normalize() : "";
  return accented.length === 1 ? accented : " ";
}
