import type { PropertyDefinition, Schema } from "../config/schema.js";
import { PATH, TITLE } from "../model/names.js";
import { createWordRules } from "../words/create-word-rules.js";
import type { WordRules } from "../words/word-rules.js";
import type { IndexReader } from "./reader.js";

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

  /** A field's own name. Titles and paths are indexed whether or not MetaNames lists them. */
  field(nameOrAlias: string): string | undefined {
    const name = nameOrAlias.toLowerCase();
    return named(this.schema.fields, name)?.name ?? (name === TITLE || name === PATH ? name : undefined);
  }

  property(nameOrAlias: string): PropertyDefinition | undefined {
    return named(this.schema.properties, nameOrAlias.toLowerCase());
  }
}

function named<Definition extends { name: string; aliases: readonly string[] }>(
  definitions: readonly Definition[],
  name: string,
): Definition | undefined {
  return definitions.find((each) => each.name === name) ?? definitions.find((each) => each.aliases.includes(name));
}

export interface SearchedIndex {
  readonly reader: IndexReader;
  readonly lexicon: Lexicon;
}
