import type { PropertyDefinition, Schema } from "../config/schema.js";
import { SwishError } from "../model/errors.js";
import { shownLocation } from "../model/location.js";
import { headerOf } from "../search/header.js";
import { type Leaf, leavesOf, plainWordOf, type Term } from "../search/query.js";
import type {
  Collection,
  CollectRequest,
  IndexReader,
  PreparedSearch,
  Selection,
  StoredDocument,
} from "../search/reader.js";
import { Bm25Weight } from "../search/scoring.js";
import type { Completion, IndexHeader } from "../search/search-result.js";
import { TimeSlice } from "../search/time-slice.js";
import { planSearch } from "./search-plan.js";
import type { IndexState, SearchPlan, ServerIndex, ServerRequest, ServerView } from "./server.js";
import { collectionOf, ServerDocument } from "./server-answer.js";
import { encodeKey, KEY_CEILING, keyRuleOf, PATH_KEY } from "./sort-keys.js";
import { readDetails } from "./stored-forms.js";
import { labelOf } from "./tokens.js";
import { countDeclared, findWords } from "./vocabulary.js";

/** The rules that a query was resolved by. Fields and properties are left out: a missing one just matches nothing. */
function rulesOf({ schema }: IndexState): string {
  return JSON.stringify(schema.words);
}

/** Searches an index in a server. Each search sees the latest commit, since a server cannot keep an old one for long. */
export class ServerReader implements IndexReader {
  readonly header: IndexHeader;
  readonly schema: Schema;
  readonly #index: ServerIndex;
  readonly #labelOf: (path: string) => string;
  readonly #opened: IndexState;
  #outer: { readonly commit: string; readonly paths: string[] } | undefined;

  static async open(location: string, index: ServerIndex): Promise<ServerReader> {
    try {
      return await index.read(
        new TimeSlice(),
        async (view) => new ServerReader(location, index, view.state, await view.bytes()),
      );
    } catch (error) {
      await index.close();
      throw error;
    }
  }

  private constructor(location: string, index: ServerIndex, state: IndexState, bytes: number | undefined) {
    this.schema = state.schema;
    this.#index = index;
    this.#labelOf = index.labelOf ?? labelOf;
    this.#opened = state;
    const { words, occurrences } = countDeclared(state);
    this.header = headerOf(state.schema, {
      location: shownLocation(location),
      indexedAt: new Date(state.indexedAt * 1000),
      documents: state.documents,
      removedDocuments: 0,
      occurrences,
      bytes,
      countWords: () => words,
    });
  }

  #read<Result>(timeSlice: TimeSlice, work: (view: ServerView) => Promise<Result>): Promise<Result> {
    return this.#index.read(timeSlice, (view) => {
      const { state } = view;
      const fits =
        state.commit === this.#opened.commit ||
        (rulesOf(state) === rulesOf(this.#opened) &&
          this.#opened.keyRules.every((rule) => state.keyRules.includes(rule)));
      if (fits) return work(view);
      const change = "was rebuilt with other word rules or properties since it was opened";
      throw new SwishError("index-changed", `The index "${this.header.location}" ${change}. Open it again`);
    });
  }

  prepare(selection: Selection, timeSlice: TimeSlice): Promise<PreparedSearch> {
    return this.#read(timeSlice, async (view) => {
      const plan = await planSearch(view, selection);
      const leaves = new Map<string, number>();
      const occurrences = new Map<string, number>();
      for (const leaf of leavesOf(selection.query, "all")) {
        if (leaves.has(leaf.key)) continue;
        leaves.set(leaf.key, await docFreqOf(view, plan, leaf));
        const count = selection.countsOccurrences ? await view.occurrences?.(plan, leaf) : undefined;
        if (count !== undefined) occurrences.set(leaf.key, count);
      }
      const { documents, fields } = view.state;
      return {
        statistics: { documents, fields: new Map(fields.map((totals) => [totals.name, totals])), leaves, occurrences },
        collect: (request) => this.#collect(selection, plan, request, timeSlice),
      };
    });
  }

  #collect(selection: Selection, plan: SearchPlan, request: CollectRequest, timeSlice: TimeSlice): Promise<Collection> {
    return this.#read(timeSlice, async (view) => {
      const current = plan.commit === view.state.commit ? plan : await planSearch(view, selection);
      const countsFolders = request.facets.some((facet) => "folderAfter" in facet);
      const [somePath = ""] =
        countsFolders && !selection.pathPrefix ? await this.#outerPaths(view) : [selection.pathPrefix];
      const answer = await view.search(current, requestOf(view.state, selection, request, somePath));
      return {
        ...collectionOf(answer, request),
        load: async (page, { text }) => {
          if (text)
            await this.#loadTexts(
              page.filter((hit) => hit instanceof ServerDocument),
              timeSlice,
            );
        },
      };
    });
  }

  async #loadTexts(documents: readonly ServerDocument[], timeSlice: TimeSlice): Promise<void> {
    if (!this.schema.content.storeText) return;
    const labels = documents.map(({ path }) => this.#labelOf(path));
    const texts = await this.#read(timeSlice, (view) => view.texts(labels));
    for (const [place, document] of documents.entries()) document.packedText = texts.get(labels[place]);
  }

  words(field: string, term: Term, timeSlice: TimeSlice): Promise<Completion[]> {
    return this.#read(timeSlice, (view) => findWords(view, field, term));
  }

  async document(path: string): Promise<StoredDocument | undefined> {
    const timeSlice = new TimeSlice();
    const found = await this.#read(timeSlice, (view) => view.find(this.#labelOf(path)));
    const document = found && new ServerDocument(found);
    if (document) await this.#loadTexts([document], timeSlice);
    return document;
  }

  outerPaths(): Promise<string[]> {
    return this.#read(new TimeSlice(), (view) => this.#outerPaths(view));
  }

  /** Finding them reads every path, so it is done once for a commit. */
  async #outerPaths(view: ServerView): Promise<string[]> {
    const { commit } = view.state;
    if (this.#outer?.commit === commit) return this.#outer.paths;
    const paths = (await view.outerDocuments()).map(({ details }) => readDetails(details).path);
    this.#outer = { commit, paths };
    return paths;
  }

  hasChanged(): Promise<boolean> {
    return this.#index
      .read(new TimeSlice(), async ({ state }) => state.commit !== this.#opened.commit)
      .catch(() => true);
  }

  close(): Promise<void> {
    return this.#index.close();
  }
}

async function docFreqOf(view: ServerView, plan: SearchPlan, leaf: Leaf): Promise<number> {
  const text = plan.structures === 0 ? plainWordOf(leaf) : undefined;
  if (text === undefined) return view.count(plan, leaf);
  const [found] = await findWords(view, leaf.field, { kind: "word", text });
  return found?.documents ?? 0;
}

/** A search in the terms of a server's columns. `somePath` begins as the paths of all matches do. */
function requestOf(
  { keyRules, schema }: IndexState,
  { query, ranges, pathPrefix }: Selection,
  request: CollectRequest,
  somePath: string,
): ServerRequest {
  const keyOf = (property: PropertyDefinition): number => keyRules.indexOf(keyRuleOf(property));
  const prefix = { key: PATH_KEY, from: encodeKey(pathPrefix), to: encodeKey(pathPrefix) + KEY_CEILING };
  const limits = ranges.map(({ property, from, to }) => ({
    key: keyOf(property),
    list: property.list,
    from: from === undefined ? undefined : encodeKey(from),
    to: to === undefined ? undefined : encodeKey(to),
  }));
  return {
    query,
    scorerOf: (leaf) => new Bm25Weight(leaf, schema, request),
    rankScheme: request.rankScheme,
    ranges: pathPrefix === "" ? limits : [prefix, ...limits],
    order: request.order.flatMap(({ by, descending }) =>
      by === "location" ? [] : { by: typeof by === "string" ? by : keyOf(by), descending },
    ),
    count: request.count,
    facets: request.facets.map((facet) =>
      "folderAfter" in facet ? { folderAfter: encodeKey(somePath.slice(0, facet.folderAfter)) } : { key: keyOf(facet) },
    ),
  };
}
