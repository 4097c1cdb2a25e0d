import { closeSync, fsyncSync, openSync } from "node:fs";
import { systemCodeOf } from "../../model/errors.js";

/** Makes the renames in a folder durable. */
export function syncFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(folder, "r");
    fsyncSync(descriptor);
  } catch (error) {
    // Some systems cannot open or sync a folder.
    if (!["EACCES", "EINVAL", "EISDIR", "ENOTSUP", "EPERM"].includes(systemCodeOf(error) ?? "")) throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
