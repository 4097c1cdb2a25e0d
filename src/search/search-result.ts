import type { PropertyType } from "../config/schema.js";

/** A piece of a snippet: plain text, never markup. */
export interface SnippetPart {
  readonly text: string;
  readonly match: boolean;
}

type AnyProperties = Readonly<Record<string, string | number | Date>>;

export interface IndexedDocument<Properties = AnyProperties> {
  readonly path: string;
  /** Empty if the document has none. */
  readonly title: string;
  /** Bytes. */
  readonly size: number;
  readonly modified?: Date;
  /** The location of the index that holds the document, as given to `openIndex`. */
  readonly index: string;
  /** The document's number in that index, from 1 (`swishfilenum`). An update may change it. */
  readonly number: number;
  /** By the name asked for, or else the property's own. One that the document lacks is absent. */
  readonly properties: Properties;
}

/** A part of a document that a link can lead to. */
export interface Section {
  /** What follows the `#` of the link, unescaped: an element's id, or `page=3` in a PDF. */
  readonly anchor: string;
  /** Empty if it has none. */
  readonly heading: string;
}

export interface Hit<Properties = AnyProperties> extends IndexedDocument<Properties> {
  /** 1 to 1000, where 1000 is the best of all matches, whatever the page and the order. */
  readonly rank: number;
  /** Under the option `snippets`. Empty if the index has neither the text nor a description. */
  readonly snippet?: readonly SnippetPart[];
  /** Where the document matches best, under StoreSections. Absent if that is its top. */
  readonly section?: Section;
  /** Under the option `matchedWords`: the words of the query that the document holds, as they were typed. */
  readonly matchedWords?: readonly string[];
  /** Under the option `explain`. */
  readonly explanation?: Explanation;
}

/** Why a hit has its rank, which is its score as a share of the best. */
export interface Explanation {
  readonly score: number;
  /** Their scores add up to the whole. */
  readonly parts: readonly ScorePart[];
}

export type ScorePart =
  | {
      /** A word, a phrase or a wildcard; or two of them that stand close. */
      readonly kind: "term" | "proximity";
      readonly score: number;
      /** As the index spells them. */
      readonly terms: readonly string[];
      readonly field: string;
      /** The term's idf, times the boosts of its field and of the query. A pair has the weight of its commoner term. */
      readonly weight: number;
      /** How many documents hold that term. */
      readonly docFreq: number;
      /** Occurrences, with those in headings and emphasis counted extra. For a pair, the sum of 1 / distance². */
      readonly frequency: number;
      readonly inTitle: number;
      /** The words in this document's field, and in that of the average document. */
      readonly length: number;
      readonly averageLength: number;
    }
  /** What the document gains or loses by PathWeight. */
  | { readonly kind: "path"; readonly score: number };

export interface FacetValue {
  readonly value: string | number | Date;
  readonly count: number;
}

/** How one index understood the query. */
export interface ParsedQuery {
  readonly index: string;
  /** Index words, operators and punctuation, as Swish-e's `# Parsed Words:` lists them. */
  readonly words: readonly string[];
  readonly removedStopWords: readonly string[];
}

export interface SearchResult<Properties = AnyProperties> {
  /** The number of matches. It is exact unless `totalIsLowerBound`. */
  readonly total: number;
  /** Only under `exactTotal: false`: matches were skipped, so more than `total` may match. */
  readonly totalIsLowerBound?: true;
  readonly hits: readonly Hit<Properties>[];
  /** One for each index, in order. */
  readonly parsed: readonly ParsedQuery[];
  /** By the name asked for; the commonest value first. */
  readonly facets: Readonly<Record<string, readonly FacetValue[]>>;
  /** Under the option `suggest`, when nothing matches: a respelled query that has matches. */
  readonly suggestion?: string;
  /** Present if the query probably does not mean what was meant. */
  readonly warnings?: readonly string[];
}

export interface Completion {
  readonly word: string;
  /** How many documents hold it. */
  readonly documents: number;
}

/** What an index says about itself. */
export interface IndexHeader {
  /** As given to `openIndex`, without any password. */
  readonly location: string;
  readonly name: string;
  readonly description: string;
  readonly pointer: string;
  readonly admin: string;
  readonly documentationUrl?: string;
  readonly indexedAt: Date;
  readonly documents: number;
  /** Removed or replaced documents that still take up room. */
  readonly removedDocuments: number;
  /** Distinct words. They are counted when first asked for, which must be before `close`. */
  readonly words: number;
  /** The words of all documents, repeats included. */
  readonly occurrences: number;
  /** The size of the index, where the back end can tell. */
  readonly bytes?: number;
  readonly fields: readonly { readonly name: string; readonly aliases: readonly string[]; readonly bias: number }[];
  readonly properties: readonly {
    readonly name: string;
    readonly aliases: readonly string[];
    readonly type: PropertyType;
  }[];
  readonly fuzzyMode: string;
  readonly minWordLength: number;
  readonly maxWordLength: number;
  /** Unset: Unicode letters, marks and digits. */
  readonly wordCharacters?: string;
  readonly beginCharacters?: string;
  readonly endCharacters?: string;
  readonly ignoreFirstCharacters: string;
  readonly ignoreLastCharacters: string;
  readonly stopWords: readonly string[];
  readonly buzzwords: readonly string[];
  readonly storesText: boolean;
  /** The preset that it was built with, if any. */
  readonly preset?: "site";
  readonly ignoreTotalWordCount: boolean;
  /** EnableAltSearchSyntax, SwishSearchDefaultRule and MaxHits. */
  readonly syntax: "swish" | "simple";
  readonly defaultOperator: "and" | "or";
  readonly maxHits?: number;
  /** ResultExtFormatName. */
  readonly namedFormats: Readonly<Record<string, string>>;
}
