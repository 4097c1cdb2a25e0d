// The wrappers in which Office embeds a file of another program (MS-OLEDS).
import { isCompoundFile, type Storage, unlessMalformed } from "./compound-file.js";
import type { Conversion, Input } from "./conversion.js";

const EMBEDDED_OBJECT = 2;
const FILE_IN_PACKAGE = 3;

/** The file that an object wraps: a .docx, an OpenDocument, a PDF, or any file that was dropped into the document. */
export function wrappedFile(object: Storage, conversion: Conversion): Input | undefined {
  const bytes = object.stream("Package") ?? object.stream("package_stream") ?? object.stream("CONTENTS");
  if (bytes !== undefined) return /^(PK|%PDF)/.test(bytes.toString("latin1", 0, 4)) ? { path: "", bytes } : undefined;
  const native = object.stream("\x01Ole10Native");
  return native && packagedFile(native.subarray(4), conversion);
}

/** A label, the file's old path, a kind, a temporary path, and the file. */
function packagedFile(data: Buffer, conversion: Conversion): Input | undefined {
  return unlessMalformed(() => {
    const labelEnd = data.indexOf(0, 2);
    const pathEnd = data.indexOf(0, labelEnd + 1);
    if (data.readUInt16LE(0) !== EMBEDDED_OBJECT || data.readUInt16LE(pathEnd + 3) !== FILE_IN_PACKAGE)
      return undefined;
    const start = pathEnd + 9 + data.readUInt32LE(pathEnd + 5) + 4;
    const bytes = data.subarray(start, start + data.readUInt32LE(start - 4));
    return { path: conversion.textOf(data.subarray(2, labelEnd)), bytes };
  });
}

/** An object as RTF holds it: a version, a kind, three names, and the data. */
export async function embedOle1Object(object: Buffer, conversion: Conversion): Promise<void> {
  const file = unlessMalformed(() => {
    if (object.readUInt32LE(4) !== EMBEDDED_OBJECT) return undefined;
    let offset = 8;
    for (let name = 0; name < 3; name++) offset += 4 + object.readUInt32LE(offset);
    const bytes = object.subarray(offset + 4, offset + 4 + object.readUInt32LE(offset));
    return isCompoundFile(bytes) ? { path: "", bytes } : packagedFile(bytes, conversion);
  });
  if (file !== undefined) await conversion.embed(file);
}
