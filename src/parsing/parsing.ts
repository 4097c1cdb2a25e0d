import type { Collector } from "./collector.js";
import type { FrontMatter } from "./content/front-matter.js";
import type { Meaning } from "./declared-names.js";

/** Hears what the parser does, for `-T`. */
export interface ParserTracer {
  text?(text: string): void;
  tag?(element: Meaning & { readonly name: string }, opening: boolean): void;
  readonly regex?: (line: string) => void;
}

/** The work on one document, as the handlers of its markup see it. */
export interface Parsing {
  readonly path: string;
  /** Valid UTF-8. */
  readonly body: Buffer;
  /** What stood before the body, under MainContent. */
  readonly frontMatter: FrontMatter | undefined;
  /** NoContents. */
  readonly titleOnly: boolean;
  readonly collector: Collector;
  readonly tracer: ParserTracer | undefined;
  /** Set when a robots meta tag keeps the document out. */
  barred: boolean;
  /** Takes note of a field that `auto` made. */
  addField(name: string): void;
  /** Tells of malformed markup, if `-W` is at least `level`. */
  complain(level: 1 | 2 | 3, message: string): void;
}
