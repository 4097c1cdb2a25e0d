// PowerPoint's binary files (MS-PPT).
import { constants, inflateSync } from "node:zlib";
import { encrypted } from "../failures.js";
import { type Storage, unlessMalformed } from "./compound-file.js";
import type { Conversion } from "./conversion.js";

interface SlideRecord {
  readonly type: number;
  readonly instance: number;
  readonly holdsRecords: boolean;
  readonly data: Buffer;
}

const Type = {
  document: 0x3e8,
  documentSettings: 0x3e9,
  slideReference: 0x3f3,
  mainMaster: 0x3f8,
  textHeader: 0xf9f,
  wideText: 0xfa0,
  narrowText: 0xfa8,
  string: 0xfba,
  headersAndFooters: 0xfd9,
  slideList: 0xff0,
  edit: 0xff5,
  embeddedObject: 0x1011,
  tagData: 0x138b,
  comment: 0x2ee0,
  shapeProperties: 0xf00b,
} as const;

const HEADER_BYTES = 8;
const ENCRYPTED_TOKEN = 0xf3d1c4df;
const LIST_OF_MASTERS = 1;
const COMMENT_TEXT = 1;
/** The kind of text that is in no placeholder. */
const FREE_TEXT = 4;
const WORD_ART_PROPERTY = 0xc0;
const COMPLEX_PROPERTY = 0x8000;
const MAX_DEPTH = 100;

function* recordsOf(bytes: Buffer): Generator<SlideRecord> {
  for (let offset = 0; offset + HEADER_BYTES <= bytes.length; offset += HEADER_BYTES + bytes.readUInt32LE(offset + 4)) {
    const type = bytes.readUInt16LE(offset + 2);
    yield {
      type,
      instance: bytes.readUInt16LE(offset) >> 4,
      holdsRecords: (bytes[offset] & 0xf) === 0xf || type === Type.tagData,
      data: bytes.subarray(offset + HEADER_BYTES, offset + HEADER_BYTES + bytes.readUInt32LE(offset + 4)),
    };
  }
}

function recordAt(stream: Buffer, offset: number): SlideRecord {
  for (const record of recordsOf(stream.subarray(offset))) return record;
  throw new RangeError("No record is there.");
}

/** The slides and other objects by their numbers. A fast save appends new versions, and leaves the old in the file. */
function currentObjects(stream: Buffer, latestEdit: number): Map<number, SlideRecord> {
  const objects = new Map<number, SlideRecord>();
  const edits = new Set([latestEdit]);
  for (const offset of edits) {
    const edit = recordAt(stream, offset);
    if (edit.type !== Type.edit) throw new RangeError("No edit is there.");
    const directory = recordAt(stream, edit.data.readUInt32LE(12)).data;
    for (let place = 0; place < directory.length; ) {
      const entry = directory.readUInt32LE(place);
      place += 4;
      for (let index = 0; index < entry >>> 20; index++, place += 4) {
        const number = (entry & 0xf_ffff) + index;
        if (!objects.has(number)) objects.set(number, recordAt(stream, directory.readUInt32LE(place)));
      }
    }
    if (edit.data.readUInt32LE(8) !== 0) edits.add(edit.data.readUInt32LE(8));
  }
  return new Map([...objects].sort(([a], [b]) => a - b));
}

/** The numbers of the masters of slides, notes and handouts. */
function mastersOf(objects: Iterable<SlideRecord>): Set<number> {
  const masters = new Set<number>();
  for (const object of objects) {
    for (const { type, instance, data } of object.type === Type.document ? recordsOf(object.data) : []) {
      if (type === Type.documentSettings) masters.add(data.readUInt32LE(24)).add(data.readUInt32LE(28));
      if (type !== Type.slideList || instance !== LIST_OF_MASTERS) continue;
      for (const item of recordsOf(data)) if (item.type === Type.slideReference) masters.add(item.data.readUInt32LE(0));
    }
  }
  return masters;
}

/** WordArt keeps its text among the properties of its shape. Long values follow the table, in its order. */
function wordArtOf({ instance: count, data }: SlideRecord): string {
  let offset = count * 6;
  for (let index = 0; index < count; index++) {
    const [code, length] = [data.readUInt16LE(index * 6), data.readUInt32LE(index * 6 + 2)];
    if (!(code & COMPLEX_PROPERTY)) continue;
    if ((code & 0x3fff) === WORD_ART_PROPERTY) return data.toString("utf16le", offset, offset + length);
    offset += length;
  }
  return "";
}

/** Adds slides, notes, comments, headers and footers, and then the embedded objects. */
export async function readPowerPoint(stream: Buffer, storage: Storage, conversion: Conversion): Promise<void> {
  const user = storage.stream("Current User") ?? Buffer.alloc(0);
  if (unlessMalformed(() => user.readUInt32LE(12)) === ENCRYPTED_TOKEN) throw encrypted();
  const current = unlessMalformed(() => currentObjects(stream, user.readUInt32LE(16)));
  const masters = (current && unlessMalformed(() => mastersOf(current.values()))) ?? new Set();
  const objects = current ?? new Map([...recordsOf(stream)].entries());
  let textKind = FREE_TEXT;

  function textOf(record: SlideRecord, parent: number, isMaster: boolean): string {
    const { type, instance, data } = record;
    if (type === Type.textHeader) textKind = data[0];
    if (type === Type.shapeProperties) return unlessMalformed(() => wordArtOf(record)) ?? "";
    const isMargin = parent === Type.headersAndFooters;
    const isComment = parent === Type.comment && instance === COMMENT_TEXT;
    if (type === Type.string && (isMargin || isComment)) return data.toString("utf16le");
    // The placeholders of a master hold only prompts, such as "Click to edit".
    if ((type !== Type.wideText && type !== Type.narrowText) || (isMaster && textKind !== FREE_TEXT)) return "";
    return data.toString(type === Type.wideText ? "utf16le" : "latin1");
  }

  function addText(parent: SlideRecord, isMaster: boolean, depth: number): void {
    for (const record of parent.holdsRecords && depth < MAX_DEPTH ? recordsOf(parent.data) : []) {
      addText(record, isMaster, depth + 1);
      // A lone star stands for a field, such as the number of the slide.
      for (const text of textOf(record, parent.type, isMaster).split("\r"))
        if (text !== "*") conversion.page.addBlock(text);
    }
  }

  for (const [number, object] of objects) addText(object, masters.has(number) || object.type === Type.mainMaster, 0);
  for (const { type, instance, data } of objects.values()) {
    if (type !== Type.embeddedObject) continue;
    await conversion.embedPart("", () => {
      const options = { maxOutputLength: conversion.maxBytes, finishFlush: constants.Z_SYNC_FLUSH };
      return conversion.embed({ path: "", bytes: instance === 0 ? data : inflateSync(data.subarray(4), options) });
    });
  }
}
