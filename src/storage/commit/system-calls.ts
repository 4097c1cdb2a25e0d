// Calls to the file system that a commit makes in more than one place, and that some systems refuse.
import { closeSync, fchmodSync, fchownSync, fsyncSync, openSync, type Stats } from "node:fs";
import { systemCodeOf } from "../../model/errors.js";

/** Runs a step whose failure loses nothing, and says whether it worked. */
export function bestEffort(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}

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

/** Gives an open file or folder the owner and mode of another, as far as the system allows. */
export function copyPermissions({ uid, gid, mode }: Stats, descriptor: number): void {
  // Only root may give a file away, and some file systems have neither owners nor modes.
  if (!bestEffort(() => fchownSync(descriptor, uid, gid))) bestEffort(() => fchownSync(descriptor, -1, gid));
  bestEffort(() => fchmodSync(descriptor, mode & 0o7777));
}
