// The kernel's imports and exports, as JavaScript sees them. Addresses come back signed: use `>>> 0`.

/** See assembly/host.ts. */
export interface Host {
  classify(codePoint: number): number;
  analyseRun(start: number, length: number): number;
  stemOf(start: number, length: number, languageMark: number): number;
  foldUnspaced(start: number, length: number): number;
  describeTag(start: number, length: number): number;
  refuseDocument(): never;
  reportTag(id: number, kind: number): void;
  reportTagWithAttributes(id: number, kind: number, start: number, end: number): void;
  describeElement(offset: number): number;
  traitsOfElement(kind: number): number;
  describeEntity(start: number, length: number): number;
  expandEntity(start: number, length: number): void;
}

/** See assembly/exports.ts. */
export interface Exports {
  readonly memory: { readonly buffer: ArrayBuffer };
  initialise(budget: number, seed: number): void;
  startSegment(): void;
  startDocument(): void;
  segmentCost(): number;
  /** Once the cost has grown by this much more, scanning throws `OverMemoryLimit`. */
  limitGrowth(bytes: number): void;
  reserveBody(length: number): number;
  reserveAside(length: number): number;
  reserveExchange(length: number): number;
  internExchange(length: number): number;
  configureRuns(maxLength: number, plainMin: number, plainMax: number): void;
  markException(length: number): void;
  addRunWord(length: number, step: number): void;
  addRunSpelling(length: number): void;
  setLanguageMark(mark: number): void;
  configureCompounds(maxLength: number, spellingPrefix: number, variantPrefix: number): void;
  setJoinsLines(on: boolean): void;
  recordExchange(length: number): void;
  recordNames(length: number, names: number, prefix: number): void;
  setStructure(flags: number): void;
  clearMarks(): void;
  flushQueue(): void;
  setActiveField(index: number, prefix: number): void;
  setActiveFieldCount(count: number): void;
  setDialect(dialect: number): void;
  forgetNames(): void;
  scanText(start: number, end: number, references: boolean, stopAtMarkup: boolean): number;
  scanMarkup(start: number, end: number, mode: number): number;
  applyTag(description: number, kind: number): void;
  findEndTag(start: number, end: number, name: number, length: number): number;
  watchAttribute(length: number): void;
  listElements(start: number, end: number): number;
  listedElements(): number;
  textOfPage(): number;
  breakText(gap: number): void;
  setCapturing(on: boolean): void;
  captureLength(): number;
  cutCapture(length: number): void;
  tidyCapture(from: number, to: number, mode: number, limit: number): number;
  outlineCapture(headings: number, count: number, mark: number): number;
  tokenCount(): number;
  tokenAt(index: number): number;
  wordCount(): number;
  startCounting(): void;
  countOccurrences(first: number, end: number): void;
  keyStart(term: number): number;
  keyLength(term: number): number;
  layOutTerms(forward: boolean): number;
  listOccurrences(place: number, first: number, end: number): number;
  placeOccurrences(document: number, first: number, end: number): void;
  dictionaryStart(): number;
  occurrencesStart(): number;
}
