import { inBatches } from "../batches.js";
import type { FoundDocument } from "../server.js";
import type { DetailsSource } from "../stored-versions.js";
import type { Json } from "./cluster.js";
import type { DataIndex } from "./data-index.js";
import { IS_DOCUMENT, labelOf, PATH_FIELD, visibleIn, withLabels } from "./layout.js";
import { type DocumentSource, FOUND, foundIn } from "./source.js";

const TEXTS_PER_REQUEST = 1000;

/** Looks up the documents of one generation. */
export class StoredDocuments implements DetailsSource {
  readonly requestCost = 500;
  protected readonly index: DataIndex;
  protected readonly generation: number;

  constructor(index: DataIndex) {
    this.index = index;
    this.generation = index.committed?.generation ?? 0;
  }

  async #first(filter: Json, sort: readonly Json[] = []): Promise<FoundDocument[]> {
    const search = { query: visibleIn(this.generation, filter), sort, size: 1, _source: FOUND };
    const { hits } = await this.index.search<DocumentSource>(search);
    return hits.hits.map(({ _source }) => foundIn(_source));
  }

  async find(label: string): Promise<FoundDocument | undefined> {
    return (await this.#first(withLabels([label])))[0];
  }

  async outerDocuments(): Promise<FoundDocument[]> {
    return (
      await Promise.all(["asc", "desc"].map((order) => this.#first(IS_DOCUMENT, [{ [PATH_FIELD]: order }])))
    ).flat();
  }

  async texts(labels: readonly string[]): Promise<Map<string, Buffer>> {
    const texts = new Map<string, Buffer>();
    for (const batch of inBatches(labels, TEXTS_PER_REQUEST)) {
      const query = visibleIn(this.generation, withLabels(batch));
      const search = { query, size: batch.length, _source: ["number", "label", "text"] };
      for (const { _id, _source } of (await this.index.search<DocumentSource>(search)).hits.hits) {
        if (_source.text !== undefined) texts.set(_source.label ?? _id, Buffer.from(_source.text, "base64"));
      }
    }
    return texts;
  }

  async detailsAt(paths: readonly string[]): Promise<string[]> {
    const query = visibleIn(this.generation, withLabels(paths.map(labelOf)));
    const { hits } = await this.index.search<DocumentSource>({
      query,
      size: paths.length,
      _source: FOUND,
    });
    return hits.hits.map(({ _source }) => foundIn(_source).details);
  }

  async *allDetails(): AsyncIterable<string> {
    const search = { query: visibleIn(this.generation, IS_DOCUMENT), sort: ["number"], size: 10_000, _source: FOUND };
    for await (const page of this.index.scan<DocumentSource>(search)) {
      for (const { _source } of page) yield foundIn(_source).details;
    }
  }
}
