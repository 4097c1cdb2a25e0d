// A small XML file as a tree whose elements know their lines.
import { readFileSync } from "node:fs";
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { nearestName } from "../config/nearest-name.js";
import { toUtf8 } from "../decoding/to-utf8.js";
import { messageOf, SwishError } from "../model/errors.js";

export interface XmlElement {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly text: string;
  readonly children: readonly XmlElement[];
  /** As in `Line 3 of index.xml`. */
  readonly place: string;
}

/** A path, and the line that names it. */
export interface Placed {
  readonly path: string;
  readonly place: string;
}

type ParsedNode = Record<string | symbol, unknown>;

const TEXT = "#text";
const ATTRIBUTES = ":@";

export function refuseAt({ place }: Pick<XmlElement, "place">, problem: string): never {
  throw new SwishError("bad-config", `${place}: ${problem}`);
}

/** Refuses the attributes and children that are not among those named. */
export function allowOnly(element: XmlElement, attributes: readonly string[], children: readonly string[]): void {
  const advice = (written: string, names: readonly string[]): string => {
    if (names.length === 0) return "Remove it.";
    return `Did you mean ${nearestName(written, names)}?${names.length > 1 ? ` It takes ${names.join(", ")}.` : ""}`;
  };
  for (const name of Object.keys(element.attributes)) {
    if (attributes.includes(name) || /^(?:xmlns|xsi:)/.test(name)) continue;
    refuseAt(element, `<${element.name}> has no attribute ${name}. ${advice(name, attributes)}`);
  }
  const stray = element.children.find(({ name }) => !children.includes(name));
  if (stray) refuseAt(stray, `<${stray.name}> cannot stand in <${element.name}>. ${advice(stray.name, children)}`);
}

function treeOf(text: string, placeOf: (line: number) => string): XmlElement[] {
  const nodes: ParsedNode[] = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: false,
    attributeNamePrefix: "",
    parseTagValue: false,
    htmlEntities: true,
    ignoreDeclaration: true,
    ignorePiTags: true,
  }).parse(text);
  const metadata = XMLParser.getMetaDataSymbol() as symbol;
  let line = 1;
  let counted = 0;
  const elementsOf = (siblings: readonly ParsedNode[]): XmlElement[] =>
    siblings.flatMap((node) => {
      const name = Object.keys(node).find((key) => key !== ATTRIBUTES && key !== TEXT);
      if (name === undefined) return [];
      const { startIndex } = node[metadata] as { startIndex: number };
      for (; counted < startIndex; counted++) if (text[counted] === "\n") line++;
      const content = node[name] as ParsedNode[];
      return {
        name,
        place: placeOf(line),
        attributes: (node[ATTRIBUTES] ?? {}) as XmlElement["attributes"],
        text: content.map((part) => part[TEXT] ?? "").join(""),
        children: elementsOf(content),
      };
    });
  return elementsOf(nodes);
}

/** The root element. */
export function readXmlFile(path: string): XmlElement {
  const utf8 = toUtf8(readFileSync(path), { format: "xml", defaultCharset: "windows-1252", warn: () => {} });
  const text = Buffer.from(utf8).toString().replace(/\r\n?/g, "\n");
  const placeOf = (line: number): string => `Line ${line} of ${path}`;
  const refuse = (line: number, problem: string): never => refuseAt({ place: placeOf(line) }, problem);
  const entity = text.indexOf("<!ENTITY");
  if (entity >= 0) refuse(text.slice(0, entity).split("\n").length, "entities cannot be declared. Use %VARIABLE%.");
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) refuse(verdict.err.line, `mend the XML, which is not well formed. ${verdict.err.msg}`);
  let roots: XmlElement[];
  try {
    roots = treeOf(text, placeOf);
  } catch (error) {
    return refuse(1, `mend the XML, which cannot be read. ${messageOf(error)}`);
  }
  if (roots.length > 1) refuseAt(roots[1], "a file defines one index. Move this element to a file of its own.");
  return roots[0] ?? refuse(1, "there is no element. Start with <Index>.");
}
