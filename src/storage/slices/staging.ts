import { existsSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { syncFolder } from "../commit/sync-folder.js";
import type { SliceList } from "../format/layout.js";
import { STAGING_PREFIX } from "./slice-folder.js";

export function newStagingName(): string {
  return `${STAGING_PREFIX}${Date.now().toString(36)}${Math.random().toString(36).slice(2)}`;
}

/** Does what is left to do after a commit. Whoever next holds the lock can take it up at any point. */
export function moveIntoPlace(folder: string, { staging, files, dropped }: SliceList): void {
  if (!existsSync(join(folder, staging))) return;
  for (const name of files) {
    if (existsSync(join(folder, staging, name))) renameSync(join(folder, staging, name), join(folder, name));
  }
  for (const name of dropped) rmSync(join(folder, name), { force: true });
  syncFolder(folder);
  rmSync(join(folder, staging), { recursive: true });
}

/** Removes the slices of runs that never committed. Call it after `moveIntoPlace`. */
export function removeStaged(folder: string): void {
  for (const name of readdirSync(folder)) {
    if (name.startsWith(STAGING_PREFIX)) rmSync(join(folder, name), { recursive: true });
  }
}
