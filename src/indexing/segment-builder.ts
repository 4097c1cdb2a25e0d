import type { Schema } from "../config/schema.js";
import { Kernel, OverMemoryLimit, type TokenRange } from "../kernel/kernel.js";
import { SwishError } from "../model/errors.js";
import { type CompiledModule, isOutOfMemory, isTrap, useLessMemory } from "../model/web-assembly.js";
import { DocumentParser, type Exclusion, type Parsed } from "../parsing/document-parser.js";
import { encodeSegment } from "../storage/encode-segment.js";
import type { DocumentRecord } from "../storage/segment-contents.js";
import { createWordRules } from "../words/create-word-rules.js";
import { COPIES_OF_BODY, type DocumentMemory, tooMuchMemory } from "./document-memory.js";
import { type Findings, noFindings, type Task } from "./findings.js";
import type { IndexingTracer } from "./run-options.js";

export interface BuilderOptions {
  readonly kernel: CompiledModule;
  readonly schema: Schema;
  readonly warnLevel: number;
  /** The most memory that a segment may cost. */
  readonly budgetBytes: number;
  readonly documentMemory: DocumentMemory;
  /** Leaves the segments uninverted. */
  readonly forward?: boolean;
  readonly tracer?: IndexingTracer;
}

type HeldDocument = DocumentRecord & TokenRange;

/** About what JavaScript takes to hold a document's record and to encode it, its strings apart. */
const RECORD_BYTES = 1500;

function bytesOfRecord(path: string, { properties, text }: Parsed): number {
  let bytes = RECORD_BYTES + 4 * path.length + 2 * (text?.length ?? 0);
  for (const value of properties.values()) bytes += typeof value === "string" ? 4 * value.length : 0;
  return bytes;
}

/** Parses documents and makes segments of them, on one thread. */
export class SegmentBuilder {
  readonly #options: BuilderOptions;
  #kernel!: Kernel;
  #parser!: DocumentParser;
  readonly #addedFields = new Set<string>();
  readonly #takeSpare: () => ArrayBuffer | undefined;
  #documents: HeldDocument[] = [];
  #recordBytes = 0;
  #indexed = 0;
  #findings = noFindings();

  /** `takeSpare` gives the memory of a segment that has been written out, if there is one. */
  constructor(options: BuilderOptions, takeSpare: () => ArrayBuffer | undefined = () => undefined) {
    this.#options = options;
    this.#takeSpare = takeSpare;
    this.#startKernel();
  }

  #startKernel(): void {
    const { kernel, schema, budgetBytes, warnLevel, tracer } = this.#options;
    this.#kernel = withinMemory(undefined, () => new Kernel(kernel, createWordRules(schema.words), budgetBytes));
    this.#parser = new DocumentParser(this.#kernel, schema, {
      warnLevel,
      tracer,
      warn: (message) => this.#findings.warnings.push(message),
      addField: (name) => {
        if (!this.#addedFields.has(name)) this.#findings.addedFields.push(name);
        this.#addedFields.add(name);
      },
    });
  }

  /** Whether `takeFindings` has more to tell than counts. */
  get hasNews(): boolean {
    const { warnings, addedFields, excluded, failed, segments } = this.#findings;
    return warnings.length + addedFields.length + excluded.length + failed.length + segments.length > 0;
  }

  /** Whether the next `add` will first end the segment, which takes long. */
  get isFull(): boolean {
    return this.#cost() >= this.#options.budgetBytes;
  }

  add(task: Task, body: Uint8Array): void {
    if (this.isFull) this.endSegment();
    const { core } = this.#kernel;
    const { tracer } = this.#options;
    const findings = this.#findings;
    const first = core.tokenCount();
    const parsed = withinMemory(task.path, () => this.#parseWithinLimit(task, body));
    const end = core.tokenCount();
    if (parsed === undefined) {
      findings.failed.push({
        task,
        message: tooMuchMemory(task.sourcePath ?? task.path, this.#options.documentMemory),
      });
      // The kernel stopped in the middle of a scan, and only a new one gives the memory back.
      this.endSegment();
      this.#startKernel();
      return;
    }
    if (typeof parsed === "string") {
      findings.excluded.push({ task, reason: parsed });
    } else {
      const { path, sequence, size, modified, fingerprint } = task;
      const { properties, text, fieldLengths } = parsed;
      const document = { path, sequence, size, modified, fingerprint, properties, text, fieldLengths, first, end };
      this.#documents.push(document);
      this.#recordBytes += bytesOfRecord(path, parsed);
      findings[task.replaces ? "updated" : "added"]++;
      findings.bytes += size;
      findings.words += parsed.words;
      if (tracer) this.#trace(tracer, document);
    }
    tracer?.outcome?.(task.sourcePath ?? task.path, task, typeof parsed === "string" ? parsed : parsed.words);
  }

  endSegment(): void {
    const documents = this.#latestByPath();
    if (documents.length > 0) {
      const largest = documents.reduce((a, b) => (b.size > a.size ? b : a));
      withinMemory(largest.path, () => {
        const [kernel, spare] = [this.#kernel, this.#takeSpare()];
        this.#findings.segments.push(
          this.#options.forward
            ? { documents, terms: kernel.list(documents, spare) }
            : encodeSegment({ documents, terms: kernel.invert(documents) }, this.#options.schema, spare),
        );
      });
    }
    this.#documents = [];
    this.#recordBytes = 0;
    this.#kernel.startSegment();
  }

  takeFindings(): Findings {
    const findings = this.#findings;
    this.#findings = noFindings();
    return findings;
  }

  /** Undefined for a document that needs too much memory. */
  #parseWithinLimit(task: Task, body: Uint8Array): Parsed | Exclusion | undefined {
    const { core } = this.#kernel;
    const { documentMemory, schema } = this.#options;
    core.limitGrowth(
      documentMemory.bytes - COPIES_OF_BODY * Math.min(body.length, schema.content.truncateSize || Infinity),
    );
    try {
      return this.#parser.parse(task, body);
    } catch (error) {
      if (error instanceof OverMemoryLimit) return undefined;
      throw error;
    } finally {
      core.limitGrowth(Infinity);
    }
  }

  #cost(): number {
    return this.#kernel.core.segmentCost() + this.#recordBytes;
  }

  #latestByPath(): HeldDocument[] {
    const sorted = this.#documents.sort((a, b) =>
      a.path < b.path ? -1 : a.path > b.path ? 1 : a.sequence - b.sequence,
    );
    return sorted.filter(({ path }, index) => {
      if (sorted[index + 1]?.path !== path) return true;
      this.#findings.added--;
      this.#findings.repeated.push(path);
      return false;
    });
  }

  #trace(tracer: IndexingTracer, document: HeldDocument): void {
    this.#indexed++;
    if (tracer.word)
      for (const occurrence of this.#kernel.occurrences(document)) tracer.word(this.#indexed, occurrence);
    tracer.record?.(document);
  }
}

/** Memory ends at a cap on the process, or else at the kernel's 4 GB. */
function withinMemory<Result>(path: string | undefined, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (isTrap(cause) && !isOutOfMemory(cause)) {
      const problem = `WebAssembly stopped with "${cause.message}"${path === undefined ? "" : ` near '${path}'`}.`;
      throw new SwishError("bad-document", `${problem} This is a bug in swish-stream: please report it.`, { cause });
    }
    if (!isOutOfMemory(cause)) throw cause;
    if (path === undefined) {
      throw new SwishError("io", `There is not enough memory to begin. Allow more, or ${useLessMemory()}.`, { cause });
    }
    const message = `There is not enough memory to index '${path}'. Split it, or lower MaxDocumentSize to skip it.`;
    throw new SwishError("bad-document", message, { cause });
  }
}
