import type { IncomingMessage, ServerResponse } from "node:http";
import type { Translations } from "./page/wording.js";

export interface RebuildOptions {
  /** The configuration file. */
  readonly config: string;
  /** As `-S` names it. Default: `fs`. */
  readonly source?: "fs" | "prog" | "http";
}

export interface SearchHandlerOptions {
  /** Locations, or an object from the name that visitors see to the location. */
  readonly indexes: string | readonly string[] | Readonly<Record<string, string>>;
  /** Where visitors find the page, such as `/search`. Requests may arrive with it or without. */
  readonly basePath?: string;
  /** The page's heading. Default: a lone index's IndexName, or else `Search`. */
  readonly title?: string;
  /** HTML for the top of the page. It is trusted. */
  readonly header?: string;
  /** HTML for the bottom of the page. It is trusted. */
  readonly footer?: string;
  /** CSS that follows the built-in stylesheet. */
  readonly stylesheet?: string;
  /** The properties whose values the page counts and filters by. Default: `["swishfolder"]`. */
  readonly facets?: readonly string[];
  /** The syntax of a request that names none. Default: the index's. */
  readonly syntax?: "swish" | "simple" | "advanced";
  /** A folder whose indexed documents are served, so that links to local files work. */
  readonly root?: string;
  /** The names that requests may have in their Host header. Default: any. */
  readonly allowedHosts?: readonly string[];
  /** The page's own words in more languages, or other words in those that it has. */
  readonly translations?: Translations;
  /** The origins whose pages may call the API, or `["*"]` for all. Default: none. */
  readonly cors?: readonly string[];
  /** Turns on the status page, and guards it. */
  readonly adminToken?: string;
  /** Lets the status page start a rebuild. */
  readonly rebuild?: RebuildOptions;
  /** Milliseconds that one search may take. Default: 2000. */
  readonly timeLimit?: number;
  /** Milliseconds after which a download that makes no progress is ended. Default: 30,000. */
  readonly stallTimeout?: number;
  /** How many threads search. Default: one for each core, from 2 to 4. */
  readonly threads?: number;
  /** Hears what visitors are not told: an index that cannot be opened, a failed rebuild, a fault. */
  readonly onWarning?: (message: string) => void;
}

/** A request listener for `node:http`, and for the frameworks built on it. */
export interface SearchHandler {
  (request: IncomingMessage, response: ServerResponse): void;
  /** Waits for the searches under way, stops a rebuild and closes the indexes. */
  close(): Promise<void>;
}
