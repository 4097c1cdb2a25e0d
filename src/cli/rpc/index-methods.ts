// The public methods of `rpc`. The library checks their options, so each new option works here too.
import type { Index } from "../../library/open-index.js";
import { SwishError } from "../../model/errors.js";
import type { SearchOptions } from "../../search/search-options.js";
import { searchAnswer } from "../../server/search-answer.js";
import type { Methods, Params } from "./json-rpc.js";
import type { OpenIndexes } from "./open-indexes.js";

/** Those of the HTTP API. */
const SEARCH_DEFAULTS: SearchOptions = { offset: 0, limit: 10, properties: [], snippets: true, suggest: true };

/** Many languages cannot leave a key out as easily as they can give it null. */
function withoutNulls(params: Params): Params {
  return Object.fromEntries(Object.entries(params).filter(([, value]) => value !== null));
}

function refuseOthers(params: Params, ...known: string[]): void {
  const stray = Object.keys(params).find((name) => !known.includes(name));
  if (stray !== undefined) throw new SwishError("usage", `There is no parameter '${stray}'`);
}

/** Clients know an index by its name, and the library by its location. */
class NamedIndex {
  readonly index: Index;
  readonly #names: readonly string[];

  constructor(index: Index, names: readonly string[]) {
    this.index = index;
    this.#names = names;
  }

  nameOf(location: string): string {
    return this.#names[this.index.headers.findIndex((header) => header.location === location)];
  }

  optionsOf({ indexes, ...options }: Params): Params {
    if (!Array.isArray(indexes)) return { ...options, indexes };
    const locations = indexes.map((name) => {
      const header = this.index.headers[this.#names.indexOf(name)];
      if (header !== undefined) return header.location;
      throw new SwishError("usage", `There is no index named '${name}'. These are open: ${this.#names.join(", ")}`);
    });
    return { ...options, indexes: locations };
  }
}

async function search(named: NamedIndex, { query, ...given }: Params): Promise<object> {
  const options: SearchOptions = { ...SEARCH_DEFAULTS, ...named.optionsOf(given) };
  const text = query ?? (options.browse || options.contains ? "" : undefined);
  const { parsed: _, ...found } = await named.index.search(text as string, options);
  const hits = found.hits.map((hit) => ({ ...hit, index: named.nameOf(hit.index) }));
  return searchAnswer({ ...found, hits }, options);
}

async function document(named: NamedIndex, params: Params): Promise<object | undefined> {
  refuseOthers(params, "path");
  const found = await named.index.document(params.path as string);
  return found && { ...found, index: named.nameOf(found.index) };
}

const METHODS: Readonly<Record<string, (named: NamedIndex, params: Params) => unknown>> = {
  search,
  document,
  complete: (named, { prefix, ...options }) => named.index.complete(prefix as string, named.optionsOf(options)),
  words: (named, { prefix, ...options }) => named.index.words(prefix as string, named.optionsOf(options)),
  split(named, params) {
    refuseOthers(params, "text");
    return named.index.split(params.text as string);
  },
  stem(named, params) {
    refuseOthers(params, "word");
    return named.index.stem(params.word as string);
  },
  headers(named, params) {
    refuseOthers(params);
    return named.index.headers.map((header) => ({ index: named.nameOf(header.location), ...header }));
  },
};

export async function indexMethods(indexes: OpenIndexes): Promise<Methods> {
  const methods = new Map<string, (params: Params) => Promise<unknown>>();
  for (const [name, method] of Object.entries(METHODS)) {
    methods.set(name, async (params) => {
      const { index } = await indexes.current();
      return method(new NamedIndex(index, indexes.names), withoutNulls(params));
    });
  }
  let reported = (await indexes.current()).index;
  return methods.set("hasChanged", async (params) => {
    refuseOthers(params);
    const before = reported;
    reported = (await indexes.current()).index;
    return reported !== before;
  });
}
