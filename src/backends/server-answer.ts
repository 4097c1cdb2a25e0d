import type { Candidate, Collection, CollectRequest, Facet, Ordering } from "../search/reader.js";
import type { PropertyValue } from "../storage/segment-contents.js";
import type { FoundDocument, ServerAnswer } from "./server.js";
import { keyOf } from "./sort-keys.js";
import { type Details, propertyIn, readDetails, unpack } from "./stored-forms.js";

export class ServerDocument implements Candidate {
  readonly number: number;
  readonly path: string;
  readonly score: number;
  readonly keys: Candidate["keys"];
  /** Fetched only for the documents of a page. */
  packedText: Buffer | undefined;
  readonly #details: Details;

  constructor({ number, details }: FoundDocument, score = 0, order: readonly Ordering[] = []) {
    this.#details = readDetails(details);
    this.number = number;
    this.path = this.#details.path;
    this.score = score;
    this.keys = order.map(({ by }) => (typeof by === "string" ? undefined : keyOf(this.property(by.name), by)));
  }

  property(name: string): PropertyValue | undefined {
    return propertyIn(this.#details, name);
  }

  text(): string | undefined {
    return this.packedText && unpack(this.packedText);
  }
}

function facetKeyOf(document: ServerDocument, facet: Facet): PropertyValue | undefined {
  if (!("folderAfter" in facet)) return keyOf(document.property(facet.name), facet);
  return document.path.slice(0, document.path.indexOf("/", facet.folderAfter) + 1) || undefined;
}

export function collectionOf({ total, bestScore, hits, facets }: ServerAnswer, request: CollectRequest): Collection {
  return {
    total,
    bestScore,
    candidates: hits.map((hit) => new ServerDocument(hit, hit.score, request.order)),
    facets: facets.map((groups, place) =>
      groups.flatMap((group) => {
        const first = new ServerDocument(group);
        const key = facetKeyOf(first, request.facets[place]);
        return key === undefined ? [] : { key, count: group.count, first };
      }),
    ),
  };
}
