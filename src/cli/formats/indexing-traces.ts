// The lines of `-T` while indexing, and of `-v 3`, in Swish-e's forms.
import { basename } from "node:path";
import type { Schema } from "../../config/schema.js";
import type { IndexingTracer } from "../../indexing/run-options.js";
import { DEFAULT_FIELD, PATH, TITLE } from "../../model/names.js";
import { Structure } from "../../model/structure.js";
import type { IndexingTrace } from "../traces.js";
import { NameTable } from "./name-table.js";
import { oneLine } from "./text.js";

const STRUCTURE_NAMES = [
  [Structure.emphasis, "EM"],
  [Structure.meta, "META"],
  [Structure.heading, "HEADING"],
  [Structure.comment, "COMMENT"],
  [Structure.body, "BODY"],
  [Structure.head, "HEAD"],
  [Structure.title, "TITLE"],
  [Structure.file, "FILE"],
] as const;

const PARSER_NAMES = { html: "HTML", xml: "XML", text: "TXT" };
const EXCLUSIONS = {
  binary: "Skipped, since it is binary",
  title: "Skipped due to 'FileRules title' setting",
  robots: "Skipped due to Robots Exclusion Rule in meta tag",
  redirect: "Skipped, since it only redirects",
  asset: "Skipped: a style sheet or a script",
};

function structureText(structure: number): string {
  const names = STRUCTURE_NAMES.filter(([flag]) => structure & flag).map(([, name]) => name);
  return `0x${structure.toString(16).toUpperCase()} ( ${names.join(" ")} )`;
}

function wordTrace(names: NameTable, print: (line: string) => void): IndexingTracer["word"] {
  const numbers = new Map(names.fields);
  return (document, { field, word, position, structure }) => {
    // These two are always indexed, and shown only where the configuration names them.
    if (!numbers.has(field) && (field === PATH || field === TITLE)) return;
    if (!numbers.has(field)) numbers.set(field, names.lines.length + numbers.size - names.fields.size + 1);
    const place = `${document}:${field}(${numbers.get(field)})`;
    print(`    Adding:[${place}]   '${word}'   Pos:${position}  Stuct:${structureText(structure)}`);
  };
}

/** Undefined if there is nothing to trace. */
export function tracerFor(
  traces: ReadonlySet<IndexingTrace>,
  { schema, verbosity, fromFiles }: { schema: Schema; verbosity: number; fromFiles: boolean },
  print: (line: string) => void,
): IndexingTracer | undefined {
  if (traces.size === 0 && verbosity < 3) return undefined;
  const names = new NameTable(schema);
  const tracer: IndexingTracer = { regex: traces.has("regex") ? print : undefined };
  if (traces.has("indexed_words")) tracer.word = wordTrace(names, print);
  if (traces.has("properties")) tracer.record = (record) => print(names.propertyLines(record));
  if (traces.has("parsed_text") || traces.has("parsed_words")) {
    tracer.text = (text) => {
      const words = text.match(/\S+/g) ?? [];
      if (traces.has("parsed_text") && words.length > 0) print(text);
      if (traces.has("parsed_words")) for (const word of words) print(`White-space found word '${word}'`);
    };
  }
  if (traces.has("parsed_tags")) {
    tracer.tag = ({ name, field, properties }, opening) => {
      const say = (kind: string, owner: string): void =>
        print(opening ? `<${name}> (${kind} [${owner}])` : `</${name}> (${kind})`);
      if (field !== undefined && field !== DEFAULT_FIELD) say("meta", field);
      for (const { name: property } of properties) {
        if (names.properties.has(property) && !(name === "title" && property === TITLE)) say("property", property);
      }
    };
  }
  if (verbosity >= 3) {
    tracer.outcome = (path, { format, legacy }, outcome) => {
      const name = oneLine(fromFiles ? `  ${basename(path)}` : path);
      const result = typeof outcome === "number" ? `${outcome} words` : EXCLUSIONS[outcome];
      print(`${name} - Using ${PARSER_NAMES[format]}${legacy ? "" : "2"} parser -  (${result})`);
    };
  }
  return tracer;
}
