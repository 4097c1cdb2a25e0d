import { ENDS_WORD, GAP_AT_END, GAP_AT_START, SKIPS_CONTENT } from "../kernel/constants.js";
import { Structure } from "../model/structure.js";

export interface HtmlElement {
  /** Flags from the kernel's constants. */
  readonly role: number;
  readonly structure: number;
  /** It has no content and no end tag. */
  readonly isVoid: boolean;
  /** The open elements that its start tag ends. */
  readonly ends?: ReadonlySet<string>;
}

export const BLOCK = ENDS_WORD | GAP_AT_START | GAP_AT_END;

const HEADINGS = "h1 h2 h3 h4 h5 h6";
const INLINE =
  "a abbr acronym applet bdi bdo big blink button cite code data del dfn font iframe ins kbd label map mark nobr " +
  "object output picture q rb ruby s samp slot small span strike sub sup time tt u var";
const ENDING_PARAGRAPHS =
  "address article aside blockquote center details dialog dir div dl fieldset figcaption figure footer form header " +
  "hgroup listing main menu nav ol p pre search section table ul xmp";
const OTHER_BLOCKS =
  "audio body canvas caption colgroup datalist frameset head html legend marquee math meter noembed noframes " +
  "noscript plaintext progress rp rt summary svg template title video";

/** Authors may leave out their end tags. */
export const LOOSELY_ENDED = new Set(`p li dt dd td th tr thead tbody tfoot option optgroup ${HEADINGS}`.split(" "));

const elements = new Map<string, HtmlElement>();

function define(names: string, element: Partial<Omit<HtmlElement, "ends">>, ends?: string): void {
  const whole = { role: BLOCK, structure: 0, isVoid: false, ends: ends ? new Set(ends.split(" ")) : undefined };
  for (const name of names.split(" ")) elements.set(name, { ...whole, ...element });
}

define(INLINE, { role: 0 });
define("b i em strong", { role: 0, structure: Structure.emphasis });
define("basefont embed input wbr", { role: 0, isVoid: true });
define("select textarea", { role: ENDS_WORD });
define("br img", { role: ENDS_WORD, isVoid: true });
define("area base col frame isindex keygen link param source track", { isVoid: true });
// The name of a meta tag decides whether phrases end at its content.
define("meta", { role: ENDS_WORD, isVoid: true });
define("hr", { isVoid: true }, "p");
define("script style", { role: ENDS_WORD | SKIPS_CONTENT });
define(OTHER_BLOCKS, {});
define(ENDING_PARAGRAPHS, {}, "p");
define(HEADINGS, { structure: Structure.heading }, `p ${HEADINGS}`);
define("li", {}, "p li");
define("dt dd", {}, "p dt dd");
define("td th", {}, "p td th");
define("tr", {}, "p td th tr");
define("thead tbody tfoot", {}, "p td th tr thead tbody");
define("option", {}, "option");
define("optgroup", {}, "option optgroup");

export function htmlElement(name: string): HtmlElement | undefined {
  return elements.get(name);
}
