import type { PropertyDefinition, Schema } from "../config/schema.js";
import { named, ownFieldName } from "../model/names.js";
import { createWordRules } from "../words/create-word-rules.js";
import type { WordRules } from "../words/word-rules.js";
import type { IndexReader, StoredDocument } from "./reader.js";

const PHONETIC_MODES = ["Soundex", "Metaphone", "DoubleMetaphone"];

/** The words and names of an index: all that a query needs in order to be understood. */
export class Lexicon {
  readonly schema: Schema;
  readonly rules: WordRules;
  /** Its words are sound codes, in which spelling has no meaning. */
  readonly isPhonetic: boolean;

  constructor(schema: Schema) {
    this.schema = schema;
    this.rules = createWordRules(schema.words);
    this.isPhonetic = PHONETIC_MODES.includes(schema.words.fuzzyMode);
  }

  /** The rules by which one document was indexed. */
  rulesOf(_document: Pick<StoredDocument, "property">): WordRules {
    return this.rules;
  }

  field(nameOrAlias: string): string | undefined {
    return ownFieldName(this.schema.fields, nameOrAlias.toLowerCase());
  }

  property(nameOrAlias: string): PropertyDefinition | undefined {
    return named(this.schema.properties, nameOrAlias.toLowerCase());
  }
}

export interface SearchedIndex {
  readonly reader: IndexReader;
  readonly lexicon: Lexicon;
}
