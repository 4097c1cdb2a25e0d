import type { DocumentType, Format } from "../model/source-document.js";
import type { Recipe } from "./recipe.js";

/** The settings that an index keeps, so that a search or an update needs no configuration. Plain JSON. */
export interface Schema {
  readonly about: About;
  readonly words: WordSettings;
  /** `swishdefault` first, then in the order of definition. */
  readonly fields: readonly FieldDefinition[];
  /** The built-in properties first, then in the order of definition. */
  readonly properties: readonly PropertyDefinition[];
  readonly content: ContentSettings;
  readonly search: SearchDefaults;
  /** Set by a run, never by a configuration. Only `reindex` acts on it. */
  readonly recipe?: Recipe;
  /** Set by a run, never by a configuration. */
  readonly build?: BuildRecord;
  /** Its directives are in the other members already. */
  readonly preset?: { readonly name: PresetName };
}

export type PresetName = "site";

/** A FileFilter or FileFilterMatch rule. It holds neither program nor arguments, so nothing can be run from it. */
export interface FilterRecord {
  /** The suffix or the patterns, as messages show them. */
  readonly match: string;
  readonly isPattern?: boolean;
  /** A CRC-32 of the program's name and its arguments. */
  readonly checksum: number;
}

/** How the documents of an index were made. */
export interface BuildRecord {
  /** Goes up by one, modulo `REVISIONS`, with each update that changes what is extracted from a document. */
  readonly revision: number;
  /** ConvertDocuments. The converters are our own, so an update turns them on by itself. */
  readonly converters: boolean;
  /** It may hold members of archives or mailboxes. Only then does an update or a merge look for them. */
  readonly members?: boolean;
  readonly filters: readonly FilterRecord[];
}

export interface About {
  readonly name: string;
  readonly description: string;
  readonly pointer: string;
  readonly admin: string;
  /** DocUrl. */
  readonly documentationUrl?: string;
}

/** How text becomes index words. Indexes whose word settings differ cannot be merged. */
export interface WordSettings {
  /** A name from `-T list_fuzzy_modes`. */
  readonly fuzzyMode: string;
  readonly minLength: number;
  readonly maxLength: number;
  /** Unset: Unicode letters, marks and digits. */
  readonly wordCharacters?: string;
  readonly beginCharacters?: string;
  readonly endCharacters?: string;
  readonly ignoreFirstCharacters: string;
  readonly ignoreLastCharacters: string;
  readonly numberCharacters: string;
  readonly bumpCharacters: string;
  readonly translate?: { readonly from: string; readonly to: string } | "ascii7";
  readonly stopWords: readonly string[];
  /** Index words (stems, in a fuzzy mode) that IgnoreLimit found. They act as stop words; only a commit sets them. */
  readonly frequentWords?: readonly string[];
  readonly buzzwords: readonly string[];
  readonly useWords: readonly string[];
  /** AsciiEntities: accented Latin letters lose their accents, as under `ascii7`. */
  readonly asciiEntities?: boolean;
  readonly noise?: NoiseLimits;
  /** Language: `auto`, or the code for documents that state none. Unset: documents have no language. */
  readonly language?: string;
  readonly foldAccents?: boolean;
  readonly compoundWords?: boolean;
  readonly joinLines?: boolean;
}

/** SWISH 1.2's tests for strings that are no words: IgnoreAllV/C/N, IgnoreRowV/C/N and IgnoreSame. */
export interface NoiseLimits {
  readonly allVowels?: boolean;
  readonly allConsonants?: boolean;
  readonly allDigits?: boolean;
  readonly vowelsInRow?: number;
  readonly consonantsInRow?: number;
  readonly digitsInRow?: number;
  readonly sameInRow?: number;
}

/** Names and aliases are lower case. */
export interface FieldDefinition {
  readonly name: string;
  readonly aliases: readonly string[];
  /** MetaNamesRank: -10 to 10. */
  readonly bias: number;
  /** RecordField: how many times a match counts, for bare words too. Unset: once. */
  readonly weight?: number;
}

export type PropertyType = "string" | "number" | "date";

export interface PropertyDefinition {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly type: PropertyType;
  readonly ignoreCase: boolean;
  /** PropertyNamesNoStripChars. */
  readonly keepControlCharacters: boolean;
  /** In characters; 0 for no limit. */
  readonly maxLength: number;
  readonly sortKeyLength: number;
  /** Its value is a list of strings, stored as one (`model/records.ts`). */
  readonly list?: boolean;
  /** The name as RecordField wrote it, if that is not lower case. Hits carry it so. */
  readonly spelling?: string;
}

/** A POSIX expression from a configuration, translated for `new RegExp`. */
export interface Pattern {
  readonly source: string;
  readonly flags: string;
  readonly negated: boolean;
  /** As the user wrote it, for traces and messages. */
  readonly written: string;
}

/** One step of ReplaceRules or ExtractPath. Every method (`remove`, `prepend`…) comes down to this. */
export interface Replacement {
  readonly pattern: Pattern;
  readonly replacement: string;
}

interface PathExtraction {
  readonly field: string;
  readonly steps: readonly Replacement[];
  readonly fallback?: string;
}

interface DescriptionRule {
  /** Lower case, without brackets. Text documents have none. */
  readonly tag?: string;
  /** In characters; 0 for no limit. */
  readonly maxLength: number;
}

export type UndefinedNamePolicy = "error" | "ignore" | "index" | "auto";

/** What is taken from a document. Tag names and suffixes are lower case. */
export interface ContentSettings {
  readonly typesBySuffix: readonly { readonly suffix: string; readonly type: DocumentType }[];
  readonly defaultType?: DocumentType;
  readonly defaultCharset: string;
  /** DefaultCharset was given, so no encoding is detected. */
  readonly hasDefaultCharset?: boolean;
  /** By tesseract's names. Unset without OCR. */
  readonly ocrLanguages?: readonly string[];
  readonly noContentsSuffixes: readonly string[];
  /** Bytes; 0 for no limit. */
  readonly truncateSize: number;
  readonly replaceRules: readonly Replacement[];
  readonly pathExtractions: readonly PathExtraction[];
  /** ExtractText. */
  readonly textExtractions?: readonly { readonly field: string; readonly pattern: Pattern }[];
  /** `FileRules title`. */
  readonly rejectedTitles: readonly Pattern[];
  readonly obeyRobotsNoIndex: boolean;
  readonly convertEntities: boolean;
  readonly indexComments: boolean;
  readonly undefinedMetaTags: UndefinedNamePolicy;
  readonly undefinedXmlAttributes: UndefinedNamePolicy | "disable";
  readonly xmlClassAttributes: readonly string[];
  readonly ignoredTags: readonly string[];
  readonly noBumpOnStartTags: readonly string[];
  readonly noBumpOnEndTags: readonly string[];
  readonly linksField?: string;
  readonly imageLinksField?: string;
  /** A tag name, or `as-text`. */
  readonly altTextTag?: string;
  readonly absoluteLinks: boolean;
  readonly descriptions: Readonly<Partial<Record<Format, DescriptionRule>>>;
  readonly storeText: boolean;
  /** zlib's 0 to 9, for stored properties and text. */
  readonly compressionLevel: number;
  /** IndexTags: the names and attributes inside HTML tags are indexed as text. */
  readonly indexTags?: boolean;
  /** TitleTopLines: a `<title>` that starts below this line is not the title. Unset: no limit. */
  readonly titleTopLines?: number;
  /** Summarize: a document without a description gets one of at most this many characters. Unset: it gets none. */
  readonly summaryLength?: number;
  /** DescribeFile: the name of the file in which a folder describes its other files. */
  readonly describeFile?: string;
  /** MainContent: navigation and the like are left out. */
  readonly mainContent?: boolean;
  /** IndexSelector and IgnoreSelector: CSS, as it was written. */
  readonly indexSelectors?: readonly string[];
  readonly ignoreSelectors?: readonly string[];
  readonly indexFileNames?: boolean;
  readonly storeSections?: boolean;
  /** RankByName: titles, headings, terms and ids are indexed as whole names. */
  readonly indexNames?: boolean;
  /** IgnoreLimit. */
  readonly frequentWordLimit?: { readonly percent: number; readonly files: number };
}

/** A line of a SynonymsFile. Each of `from` also finds each of `to`, or else the others of `from`. */
export interface SynonymRule {
  readonly from: readonly string[];
  readonly to?: readonly string[];
}

export interface SearchDefaults {
  readonly operators: { readonly and: string; readonly or: string; readonly not: string };
  readonly defaultOperator: "and" | "or";
  /** EnableAltSearchSyntax. */
  readonly simpleSyntax: boolean;
  /** ResultExtFormatName. */
  readonly namedFormats: Readonly<Record<string, string>>;
  /** IgnoreTotalWordCountWhenRanking. Unset: a document's length counts, though the header shows Swish-e's default. */
  readonly ignoreTotalWordCount?: boolean;
  /** PathWeight. The last rule that a path matches counts. */
  readonly pathWeights?: readonly { readonly weight: number; readonly patterns: readonly Pattern[] }[];
  /** MaxHits: the limit of a search that states none. Unset: no limit. */
  readonly maxHits?: number;
  /** EmphasizeComments: a word in a comment weighs as much as an emphasised one. */
  readonly emphasizeComments?: boolean;
  /** EmphasizeMetaTags: a word in a meta tag weighs as much as an emphasised one. */
  readonly emphasizeMetaTags?: boolean;
  readonly rankQuestions?: boolean;
  readonly tolerateTypos?: boolean;
  readonly synonyms?: readonly SynonymRule[];
}
