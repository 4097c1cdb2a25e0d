import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { forCaller } from "../model/caller.js";
import { SwishError } from "../model/errors.js";
import type { Destination, Intent } from "./commit/destination.js";
import { refuseToReplaceForeignFile } from "./commit/foreign-file.js";
import { Transaction } from "./commit/transaction.js";
import type { WriterOptions } from "./index-writer.js";
import { isSliceFolder } from "./slices/slice-folder.js";

/** Takes the write lock of an index file or a folder of slices, or throws `index-locked`. */
export async function openDestination(location: string, intent: Intent, options: WriterOptions): Promise<Destination> {
  if (options.slices === undefined && !isSliceFolder(location)) {
    if (existsSync(location) && isSliceFolder(dirname(location))) {
      throw new SwishError(
        "usage",
        `"${location}" is only one slice of an index. ${forCaller("Give its folder to -f", "Name its folder")}`,
      );
    }
    if (intent === "rebuild") refuseToReplaceForeignFile(location);
    return Transaction.begin(location, intent, options);
  }
  const { SlicedTransaction } = await import("./slices/sliced-transaction.js");
  return SlicedTransaction.begin(location, intent, options);
}
