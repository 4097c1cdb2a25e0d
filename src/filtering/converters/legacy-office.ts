import { damaged, encrypted, ForeignFormatError } from "../failures.js";
import { CompoundFile, isCompoundFile, type Storage, unlessMalformed } from "./compound-file.js";
import type { Conversion, Input } from "./conversion.js";
import { readExcel } from "./excel-97.js";
import { wrappedFile } from "./ole-objects.js";
import { readPowerPoint } from "./powerpoint-97.js";
import { readSummaryInformation } from "./summary-information.js";
import { readWord } from "./word-97.js";

const WORD_2_START = 0xdb;
const MESSAGE_STREAM = "__properties_version1.0";

/** Reads a .doc, .xls, .ppt or .msg, or an object that is embedded in an Office document. */
export async function readLegacyOffice(input: Input, conversion: Conversion): Promise<void> {
  const { bytes } = input;
  try {
    if (bytes[0] === WORD_2_START) return readWord(bytes, undefined, conversion);
    if (!isCompoundFile(bytes)) return readExcel(bytes, conversion);
    const { root } = new CompoundFile(bytes);
    if (root.stream(MESSAGE_STREAM)) await (await import("./outlook.js")).readOutlookMessage(input, conversion);
    else await readStorage(root, conversion);
  } catch (error) {
    throw damaged(error instanceof RangeError ? "it points past its own end" : error);
  }
}

async function readStorage(storage: Storage, conversion: Conversion): Promise<void> {
  // A .docx, .xlsx or .pptx with a password or with rights management is wrapped in a compound file.
  if (storage.stream("EncryptedPackage") || storage.stream("\tDRMContent")) throw encrypted();
  const folders = unlessMalformed(() => storage.storages()) ?? new Map<string, Storage>();
  const word = storage.stream("WordDocument");
  const workbook = storage.stream("Workbook") ?? storage.stream("Book");
  // PowerPoint 97 could save a second copy for PowerPoint 95, and then keeps its own in a folder.
  const presentation = folders.get("pp97_dualstorage") ?? storage;
  const slides = presentation.stream("PowerPoint Document");
  if (word) readWord(word, storage, conversion);
  else if (workbook) readExcel(workbook, conversion);
  else if (slides) await readPowerPoint(slides, presentation, conversion);
  else {
    const file = wrappedFile(storage, conversion);
    if (file !== undefined) return conversion.embed(file);
    // Equations, and storages that are no OLE object (such as macros), have no text to miss.
    const hasNoText =
      storage.stream("Equation Native") || !(storage.stream("\x01CompObj") ?? storage.stream(MESSAGE_STREAM));
    if (hasNoText && conversion.page.isEmbedding) return;
    if (storage.stream(MESSAGE_STREAM)) return conversion.warn("an Outlook message is embedded in it as an object");
    throw new ForeignFormatError("it is not a Word, Excel, PowerPoint or Outlook file");
  }
  const summary = storage.stream("\x05SummaryInformation");
  if (summary !== undefined) unlessMalformed(() => readSummaryInformation(summary, conversion.page));
  const objects = unlessMalformed(() => embeddedObjects(folders));
  if (objects === undefined) conversion.warn("its embedded objects are damaged");
  for (const object of objects ?? []) await conversion.embedPart("", () => readStorage(object, conversion));
}

/** Word keeps its objects in one folder, and Excel each in a folder of its own. */
function embeddedObjects(folders: ReadonlyMap<string, Storage>): Storage[] {
  return [...folders].flatMap(([name, folder]) => {
    if (name === "objectpool") return [...folder.storages().values()];
    return name.startsWith("mbd") ? [folder] : [];
  });
}
