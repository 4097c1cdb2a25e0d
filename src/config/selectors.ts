import { createRequire } from "node:module";
import type { AttributeSelector, Selector as Token } from "css-what";
import { messageOf, SwishError } from "../model/errors.js";

/** What one element must be, as in `div.note[lang]`. */
export interface Compound {
  readonly tag?: string;
  readonly attributes: readonly AttributeSelector[];
  /** The compound before it must match its parent, and not just an ancestor. */
  readonly isChild: boolean;
}

/** The outermost element first. */
type Selector = readonly Compound[];

function compoundsOf(tokens: readonly Token[]): Selector {
  const compounds: { tag?: string; attributes: AttributeSelector[]; isChild: boolean }[] = [
    { attributes: [], isChild: false },
  ];
  for (const [place, token] of tokens.entries()) {
    const last = compounds[compounds.length - 1];
    if (token.type === "tag") last.tag = token.name.toLowerCase();
    else if (token.type === "attribute") last.attributes.push({ ...token, name: token.name.toLowerCase() });
    else if ((token.type === "descendant" || token.type === "child") && place > 0 && place < tokens.length - 1) {
      compounds.push({ attributes: [], isChild: token.type === "child" });
    } else if (token.type !== "universal") {
      throw new Error("only tags, classes, ids, attributes, descendants and children (>) can be selected");
    }
  }
  return compounds;
}

/** Reads CSS selectors that commas part. Throws `bad-config`. */
export function parseSelectors(text: string): Selector[] {
  try {
    // Loaded here, so that a run with no selector does not pay for it.
    const { parse }: typeof import("css-what") = createRequire(import.meta.url)("css-what");
    const selectors = parse(text).map(compoundsOf);
    if (selectors.length === 0) throw new Error("it is empty");
    return selectors;
  } catch (error) {
    throw new SwishError("bad-config", `"${text}" cannot be used as a selector: ${messageOf(error)}`);
  }
}

function passes({ action, value, ignoreCase }: AttributeSelector, written: string | undefined): boolean {
  if (written === undefined) return action === "not";
  const [actual, wanted] = ignoreCase === true ? [written.toLowerCase(), value.toLowerCase()] : [written, value];
  if (action === "exists") return true;
  if (action === "equals") return actual === wanted;
  if (action === "not") return actual !== wanted;
  if (action === "hyphen") return `${actual}-`.startsWith(`${wanted}-`);
  if (wanted === "" || !actual.includes(wanted)) return false;
  if (action === "element") return actual.split(/\s+/).includes(wanted);
  return action === "start" ? actual.startsWith(wanted) : action === "any" || actual.endsWith(wanted);
}

export function matchesCompound(compound: Compound, tag: string, attributes: ReadonlyMap<string, string>): boolean {
  return (compound.tag ?? tag) === tag && compound.attributes.every((test) => passes(test, attributes.get(test.name)));
}
