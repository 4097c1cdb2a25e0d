import type { PropertyDefinition, Schema } from "../config/schema.js";
import { LANGUAGE, named, ownFieldName } from "../model/names.js";
import { createWordRules } from "../words/create-word-rules.js";
import { prepareCoder } from "../words/fuzzy/coders.js";
import { withoutSuffix } from "../words/languages/languages.js";
import type { WordRules } from "../words/word-rules.js";
import { IndexLanguages, languagesIn } from "./index-languages.js";
import type { IndexReader, StoredDocument } from "./reader.js";

const PHONETIC_MODES = ["Soundex", "Metaphone", "DoubleMetaphone"];

/** One index's word rules, fields and properties: all that is needed to turn a query's text into its terms. */
export class QueryAnalyser {
  readonly schema: Schema;
  /** For queries. After `prepare`, a word has a stem in each of the index's languages. */
  rules: WordRules;
  /** Set by `prepare`, under the directive Language. */
  languages: IndexLanguages | undefined;
  /** Its words are sound codes, in which spelling has no meaning. */
  readonly isPhonetic: boolean;
  readonly #rulesByLanguage = new Map<string, WordRules>();

  constructor(schema: Schema) {
    this.schema = schema;
    this.rules = createWordRules(schema.words);
    this.isPhonetic = PHONETIC_MODES.includes(schema.words.fuzzyMode);
  }

  /** Whether `prepare` has anything to do. */
  get loadsRules(): boolean {
    return this.schema.words.fuzzyMode !== "None" || this.schema.words.language !== undefined;
  }

  /** Learns the index's languages, and loads the stemmers and stop words that `text` needs. */
  async prepare(reader: IndexReader, text: string): Promise<void> {
    const { fuzzyMode, language } = this.schema.words;
    if (fuzzyMode !== "None" && text !== "") await prepareCoder(fuzzyMode);
    if (language === undefined) return;
    const isFirst = this.languages === undefined;
    const held = isFirst ? await languagesIn(reader) : [];
    this.languages ??= new IndexLanguages(held, this.rules.fold);
    if (!(await this.languages.loadFor(text)) && !isFirst) return;
    // The older rules may have met a word before its stemmer was loaded.
    this.rules = this.rules.inLanguages(this.languages.codes);
    this.#rulesByLanguage.clear();
  }

  /** The rules by which one document was indexed. */
  rulesOf(document: Pick<StoredDocument, "property">): WordRules {
    if (this.languages === undefined || this.languages.codes.length === 1) return this.rules;
    const code = String(document.property(LANGUAGE));
    if (!this.languages.codes.includes(code)) return this.rules;
    const rules = this.#rulesByLanguage.get(code) ?? this.rules.inLanguages([code]);
    this.#rulesByLanguage.set(code, rules);
    return rules;
  }

  /** An index word as users see it, without the suffix of its language. */
  readonly shown = (word: string): string => (this.schema.words.language === undefined ? word : withoutSuffix(word));

  field(nameOrAlias: string): string | undefined {
    return ownFieldName(this.schema.fields, nameOrAlias.toLowerCase());
  }

  property(nameOrAlias: string): PropertyDefinition | undefined {
    return named(this.schema.properties, nameOrAlias.toLowerCase());
  }
}

export interface SearchedIndex {
  readonly reader: IndexReader;
  readonly analyser: QueryAnalyser;
}
