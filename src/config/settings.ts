import type { RemovalLimit } from "./removal-limit.js";
import type { Pattern, Schema } from "./schema.js";

/** A whole configuration. Only `schema` goes into an index, so no filter and no program's argument does. */
export interface Settings {
  readonly schema: Schema;
  readonly indexFile?: string;
  /** IndexDir: folders, files, URLs or programs, as the source decides. */
  readonly inputs: readonly string[];
  readonly verbosity: number;
  readonly parserWarnLevel: number;
  readonly temporaryFolder?: string;
  /** Bytes. A larger document is skipped with a warning. */
  readonly maxDocumentSize: number;
  readonly maxRemovals?: RemovalLimit;
  readonly programArguments: readonly string[];
  readonly files: FileSettings;
  readonly http: HttpSettings;
  readonly filters: FilterSettings;
}

export type PathRules = Readonly<Record<"pathname" | "dirname" | "filename" | "directory", readonly Pattern[]>>;

export interface FileSettings {
  /** Lower case. Empty: every suffix. */
  readonly onlySuffixes: readonly string[];
  readonly followLinks: boolean;
  /** FileRules. */
  readonly exclude: PathRules;
  /** FileMatch. */
  readonly include: PathRules;
}

interface HttpSettings {
  /** 0 for no limit. */
  readonly maxDepth: number;
  readonly delaySeconds: number;
  readonly equivalentServers: readonly (readonly string[])[];
}

export interface FilterRule {
  /** With FilterDir applied. */
  readonly program: string;
  /** Split into arguments; `%p` and its kin are still to be substituted. */
  readonly arguments: readonly string[];
  /** FileFilter has a lower-case suffix, FileFilterMatch has patterns. */
  readonly match: { readonly suffix: string } | { readonly patterns: readonly Pattern[] };
}

export interface FilterSettings {
  readonly rules: readonly FilterRule[];
  readonly timeoutSeconds: number;
  /** ConvertDocuments. */
  readonly convertDocuments: boolean;
  /** FilterCache. */
  readonly cacheFolder?: string;
  /** FilterCacheSize. */
  readonly cacheBytes?: number;
}
