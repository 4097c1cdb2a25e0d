import { fdatasync, fsyncSync, ftruncateSync, futimesSync, openSync, statSync, unlinkSync, writeSync } from "node:fs";
import { type CommitRecord, HEADER_BYTES, SALT_BYTES, SLOT_OFFSETS } from "../format/layout.js";
import { encodeHeader, encodeSlot } from "../format/slot.js";
import { SMALL_CACHE_BYTES } from "../read/byte-source.js";
import { FileSource, type IndexFile } from "../read/index-file.js";
import { Pages } from "../read/pages.js";
import { PageWriter, seal } from "../write/seal.js";
import { bestEffort, copyPermissions } from "./system-calls.js";
import type { WriteLock } from "./write-lock.js";

/** Below this, a sync in the background saves the commit less than it costs to start. */
const EARLY_SYNC_BYTES = 2 << 20;

/** An index file that grows at its end. */
export abstract class OutputFile {
  readonly source: FileSource;
  end: number;
  protected readonly lock: WriteLock;
  #earlySyncs: Promise<unknown> = Promise.resolve();
  #syncError: Error | undefined;
  #syncedUpTo: number;

  constructor(source: FileSource, end: number, lock: WriteLock) {
    this.source = source;
    this.end = end;
    this.#syncedUpTo = end;
    this.lock = lock;
  }

  /** Appends the output of `seal`. */
  append(sealed: Uint8Array): Pages {
    const salt = new DataView(sealed.buffer, sealed.byteOffset).getUint32(0, true);
    return this.#appendExtent(salt, (put) => put(sealed.subarray(SALT_BYTES)));
  }

  /** Returns the pages as part of this file. Unless they are in it already, they are checked and copied. */
  adopt(pages: Pages): Pages {
    return pages.source === this.source ? pages : this.#appendExtent(pages.extent.salt, (put) => pages.verify(put));
  }

  /** Seals and appends content as it comes. Nothing else may be appended meanwhile. */
  async appendContent(produce: (content: PageWriter) => Promise<void>): Promise<Pages> {
    const offset = this.end;
    const writer = new PageWriter((bytes) => {
      this.lock.confirm();
      this.#put(bytes);
    });
    await produce(writer);
    writer.finish();
    return new Pages(this.source, { offset, length: this.end - offset, salt: writer.salt });
  }

  #appendExtent(salt: number, produce: (put: (bytes: Uint8Array) => void) => void): Pages {
    this.lock.confirm();
    const offset = this.end;
    produce((bytes) => this.#put(bytes));
    return new Pages(this.source, { offset, length: this.end - offset, salt });
  }

  #put(bytes: Uint8Array): void {
    this.write(bytes, this.end);
    this.end += bytes.length;
    if (this.end - this.#syncedUpTo >= EARLY_SYNC_BYTES) this.syncEarly();
  }

  protected syncEarly(): void {
    this.#syncedUpTo = this.end;
    const synced = new Promise<void>((resolve) => {
      fdatasync(this.source.descriptor, (error) => {
        // The system reports a lost write once, so a later sync would not tell.
        this.#syncError ??= error ?? undefined;
        resolve();
      });
    });
    this.#earlySyncs = Promise.all([this.#earlySyncs, synced]);
  }

  /** Call this before `commit` or `close`. */
  async idle(): Promise<void> {
    await this.#earlySyncs;
  }

  protected write(bytes: Uint8Array, offset: number): void {
    for (let done = 0; done < bytes.length; ) {
      done += writeSync(this.source.descriptor, bytes, done, bytes.length - done, offset + done);
    }
  }

  protected sync(): void {
    if (this.#syncError) throw this.#syncError;
    fsyncSync(this.source.descriptor);
  }

  /** Appends the record, and gives the slot that points to it. */
  protected appendRecord(record: CommitRecord, generation: number): Uint8Array {
    // A sync in the background could outlast the file, and one follows anyway.
    this.#syncedUpTo = Infinity;
    return encodeSlot({ generation, commit: this.append(seal(Buffer.from(JSON.stringify(record)))).extent });
  }

  /** Makes the record durable, and the file's latest commit. */
  abstract commit(record: CommitRecord): void;

  /** Takes back whatever was not published. Never throws. */
  abstract close(): void;
}

/** A whole new index under a temporary name, to be renamed into place. */
export class NewFile extends OutputFile {
  readonly path: string;

  constructor(name: string, lock: WriteLock) {
    const path = lock.newTemporaryPath();
    super(new FileSource(name, openSync(path, "wx+"), SMALL_CACHE_BYTES), HEADER_BYTES, lock);
    this.path = path;
  }

  takePermissionsOf(path: string): void {
    const old = statSync(path, { throwIfNoEntry: false });
    if (old) copyPermissions(old, this.source.descriptor);
  }

  commit(record: CommitRecord): void {
    const slot = this.appendRecord(record, 1);
    this.write(encodeHeader([slot, slot]), 0);
    this.sync();
  }

  close(): void {
    bestEffort(() => this.source.close());
    bestEffort(() => unlinkSync(this.path));
  }
}

/** A temporary file that never becomes the index, and so need not reach the disk. */
export class ScratchFile extends NewFile {
  protected override syncEarly(): void {}
}

/** The index itself, under update. Readers never look past the commit that they opened. */
export class ExistingFile extends OutputFile {
  readonly file: IndexFile;
  /** From the first write to a slot, a reader may have the new commit, so nothing can be taken back. */
  switched = false;
  #touched = false;

  constructor(file: IndexFile, lock: WriteLock) {
    super(file.source, file.end, lock);
    this.file = file;
  }

  protected override write(bytes: Uint8Array, offset: number): void {
    this.#touched = true;
    super.write(bytes, offset);
  }

  /**
   * Both slots get the commit, one after the other. One of them is always whole, and later damage to either
   * cannot bring an old commit back.
   */
  commit(record: CommitRecord): void {
    const { slots, current, stats } = this.file;
    const slot = this.appendRecord(record, current.generation + 1);
    if (stats.size > this.end) ftruncateSync(this.source.descriptor, this.end);
    this.sync();
    const secondIsStale = slots[1]?.generation !== current.generation;
    const [first, second] = secondIsStale ? SLOT_OFFSETS.toReversed() : SLOT_OFFSETS;
    this.switched = true;
    this.write(slot, first);
    this.sync();
    bestEffort(() => {
      this.write(slot, second);
      this.sync();
    });
  }

  close(): void {
    if (this.#touched && !this.switched) {
      bestEffort(() => {
        this.lock.confirm();
        ftruncateSync(this.source.descriptor, this.file.end);
        // Scripts use the index's own time as the stamp for -N.
        futimesSync(this.source.descriptor, this.file.stats.atimeMs / 1000, this.file.stats.mtimeMs / 1000);
      });
    }
    bestEffort(() => this.source.close());
  }
}
