import type { Schema } from "../../config/schema.js";
import { SwishError } from "../../model/errors.js";
import { PATH, TITLE } from "../../model/names.js";
import { withFrequentWords } from "../../storage/commit/frequent-words.js";
import type { SegmentReader } from "../../storage/index-reader.js";
import type { CommitResult, IndexWriter, WriteMode } from "../../storage/index-writer.js";
import { openSegment } from "../../storage/read/segment.js";
import type { ForwardSegment } from "../../storage/segment-contents.js";
import { badUrl, stoppedRun } from "../failures.js";
import { FieldTable } from "../field-table.js";
import { keyRulesOf } from "../sort-keys.js";
import { Stage } from "../stage.js";
import { StoredVersions } from "../stored-versions.js";
import type { BulkWriter } from "./bulk.js";
import { createDataIndex, newIndex, readLatestHead, type Stored } from "./catalog.js";
import { parseClusterUrl } from "./cluster-url.js";
import { Commit, generationAfter, type Load, type Moment } from "./commit.js";
import { DataIndex } from "./data-index.js";
import { DocumentEncoder } from "./documents.js";
import { forwardSegments } from "./forward-segments.js";
import { fieldMappings, type Head, labelOf } from "./layout.js";
import { beginPart, finishPart } from "./publish.js";
import { WriteSession } from "./session.js";
import { StoredDocuments } from "./stored-documents.js";
import { Tally } from "./tally.js";

function checkParts(location: string, mode: WriteMode): void {
  const { rebuild, part } = parseClusterUrl(location);
  if (rebuild !== undefined && part === undefined) throw badUrl(location, "rebuild= needs part=, as in part=2/4");
  if (part !== undefined && mode === "update") {
    const cure = "Leave out rebuild= and part=, or set the limit when you publish";
    throw new SwishError("unsupported", `A part of a rebuild cannot update the index or limit its removals. ${cure}`);
  }
}

/** A run of indexing on OpenSearch. Each segment goes to the cluster as it comes, where no search sees it yet. */
export class OpenSearchWriter extends StoredVersions implements IndexWriter {
  readonly previousSchema: Schema | undefined;
  readonly #session: WriteSession;
  readonly #signal: AbortSignal | undefined;
  /** The commit that an update follows. Without one, the run fills a new index. */
  readonly #base: Stored<Head> | undefined;
  readonly #index: DataIndex;
  readonly #bulk: BulkWriter;
  readonly #tally: Tally;
  readonly #removals = new Map<string, number>();
  #clearedAt: number | undefined;
  #encoder: DocumentEncoder | undefined;
  /** Settles when the index can take the run's first write. */
  #ready: Promise<void> | undefined;
  /** IgnoreLimit judges the whole collection before any word has its position, so under it a first run cannot stream. */
  #stage: Stage | undefined;
  #working: Promise<unknown> = Promise.resolve();
  #ending: Promise<void> | undefined;
  #committed: Head | undefined;

  static async open(location: string, mode: WriteMode, signal: AbortSignal | undefined): Promise<OpenSearchWriter> {
    checkParts(location, mode);
    const session = await WriteSession.open(location, signal);
    try {
      await session.deleteUnusedIndexes("keep");
      return new OpenSearchWriter(
        session,
        mode === "update" ? await readLatestHead(session.cluster) : undefined,
        signal,
      );
    } catch (error) {
      await session.end();
      throw error;
    }
  }

  private constructor(session: WriteSession, base: Stored<Head> | undefined, signal: AbortSignal | undefined) {
    const name = base?.index ?? newIndex(session.cluster);
    // Lookups keep to the commit's stamp, so that they need not wait for the run's own.
    super(new StoredDocuments(new DataIndex(session.cluster, name, base?.value)), base?.value.documents ?? 0);
    this.previousSchema = base?.value.schema;
    this.#session = session;
    this.#signal = signal;
    this.#base = base;
    this.#index = new DataIndex(session.cluster, name, base?.value);
    this.#bulk = session.writerFor(this.#index, () => this.#ready);
    this.#tally = new Tally(new FieldTable(base?.value.fields));
  }

  fetchAhead(paths: readonly string[]): Promise<void> {
    return this.fetchSome(paths);
  }

  forwardSink(schema: Schema): ((segment: ForwardSegment) => Promise<void>) | undefined {
    if (this.#mustStage(schema)) return undefined;
    // A new index takes a while to start. A part must not drop its last load before it has a document.
    if (this.#base === undefined && this.#session.cluster.url.part === undefined) this.#start(schema);
    return (segment) => this.#inTurn(() => this.#send(segment, schema));
  }

  #mustStage({ content }: Schema): boolean {
    return content.frequentWordLimit !== undefined && this.previousCount === 0;
  }

  addSegment(segment: Uint8Array, schema: Schema): Promise<void> {
    return this.#inTurn(async () => {
      if (!this.#mustStage(schema)) return this.#sendInverted(openSegment(segment), schema);
      if (this.#session.cluster.url.part) {
        throw new SwishError("unsupported", "A rebuild in parts cannot use IgnoreLimit. List the words in IgnoreWords");
      }
      this.#stage ??= await Stage.open(this.#signal);
      await this.#stage.writer.addSegment(segment, schema);
    });
  }

  remove(path: string, sequence: number): void {
    this.#removals.set(path, Math.max(sequence, this.#removals.get(path) ?? sequence));
  }

  clear(sequence: number): void {
    this.#clearedAt = Math.max(sequence, this.#clearedAt ?? sequence);
  }

  async commit(schema: Schema): Promise<CommitResult> {
    try {
      const known = [...(this.previousSchema?.words.frequentWords ?? []), ...(schema.words.frequentWords ?? [])];
      const whole = withFrequentWords(schema, known);
      return await this.#inTurn(() => (this.#stage ? this.#commitStaged(this.#stage, whole) : this.#commit(whole)));
    } finally {
      await this.#end();
    }
  }

  abort(): Promise<void> {
    if (this.#ending === undefined) this.#session.stop();
    return this.#end();
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#working.then(() => (this.#ending ? Promise.reject(stoppedRun()) : work()));
    this.#working = result;
    return result;
  }

  #start(schema: Schema): DocumentEncoder {
    if (this.#encoder) return this.#encoder;
    const base = this.#base;
    const { part } = this.#session.cluster.url;
    // What the commit would refuse is refused before the load.
    keyRulesOf(schema, base?.value);
    this.#ready = this.#prepareIndex(schema);
    // The first write reports a failure.
    this.#ready.catch(() => {});
    const numbering = { firstNumber: base?.value.nextNumber ?? 1, born: base && generationAfter(base), part };
    this.#encoder = new DocumentEncoder(schema, this.#tally, numbering);
    return this.#encoder;
  }

  async #prepareIndex(schema: Schema): Promise<void> {
    const session = this.#session;
    const { part } = session.cluster.url;
    const fields = fieldMappings([PATH, TITLE, ...schema.fields.map(({ name }) => name)], schema);
    if (this.#base) await session.tidyLiveIndex();
    else await createDataIndex(session.cluster, this.#index.name, fields);
    if (part) await beginPart(session, this.#index, part);
  }

  async #send(segment: ForwardSegment, schema: Schema): Promise<void> {
    await this.#bulk.add(this.#start(schema).encode(segment));
    if (this.#tally.isFull) await this.#spill();
  }

  async #sendInverted(segment: SegmentReader, schema: Schema): Promise<void> {
    for (const forward of forwardSegments(segment)) await this.#send(forward, schema);
  }

  #spill(): Promise<void> {
    const owner = { born: this.#base && generationAfter(this.#base), part: this.#session.cluster.url.part?.number };
    return this.#bulk.add(this.#tally.spill(owner));
  }

  async #commitStaged(stage: Stage, schema: Schema): Promise<CommitResult> {
    for (const [path, sequence] of this.#removals) stage.writer.remove(path, sequence);
    if (this.#clearedAt !== undefined) stage.writer.clear(this.#clearedAt);
    this.#removals.clear();
    this.#clearedAt = undefined;
    const { superseded, frequentWords } = await stage.writer.commit(schema);
    return stage.read(async (staged) => {
      for (const segment of staged.segments) await this.#sendInverted(segment, staged.schema);
      return { ...(await this.#commit(staged.schema)), superseded, frequentWords };
    });
  }

  async #commit(schema: Schema): Promise<CommitResult> {
    const { part } = this.#session.cluster.url;
    const momentOf = (sequence: number): Moment => [part?.number ?? 0, sequence];
    const encoder = this.#start(schema);
    await this.#ready;
    await this.#bulk.drain();
    const load: Load = {
      nextNumber: encoder.nextNumber,
      hasRivals: this.#base !== undefined || this.#bulk.hasMetRival,
      index: this.#index,
      base: this.#base,
      schema,
      tally: this.#tally,
      removals: new Map(Array.from(this.#removals, ([path, sequence]) => [labelOf(path), momentOf(sequence)])),
      clearedAt: this.#clearedAt === undefined ? undefined : momentOf(this.#clearedAt),
    };
    if (part) {
      await this.#spill();
      await this.#bulk.drain();
      await finishPart(this.#session, load, part);
      return { documents: this.#tally.documents, superseded: 0, frequentWords: [] };
    }
    const commit = new Commit(this.#session, this.#bulk, load);
    const head = await commit.prepare();
    const bytes = await this.#index.bytes();
    await commit.show(head);
    this.#committed = head;
    return { documents: head.documents, superseded: commit.superseded, bytes, frequentWords: [] };
  }

  #end(): Promise<void> {
    this.#ending ??= (async () => {
      await Promise.allSettled([this.#stage?.writer.abort(), this.#working]);
      await Promise.allSettled([this.#stage?.writer.abort(), this.#ready, this.#bulk.settled()]);
      this.#stage?.delete();
      await this.#session.end(this.#encoder && (() => this.#tidy()));
    })();
    return this.#ending;
  }

  async #tidy(): Promise<void> {
    const [session, head] = [this.#session, this.#committed];
    if (this.#base === undefined) await session.deleteUnusedIndexes(head ? "delete" : "keep");
    if (head) await session.tidyAfter(this.#index.name, head);
    else if (this.#base) await session.tidyLiveIndex();
  }
}
