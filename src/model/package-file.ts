import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

let root: string | undefined;

/** The absolute path of a file of this package, whether the caller runs as a module or inside a bundle. */
export function packageFile(path: string): string {
  if (root === undefined) {
    root = dirname(fileURLToPath(import.meta.url));
    while (!existsSync(join(root, "package.json")) && root !== dirname(root)) root = dirname(root);
  }
  return join(root, path);
}
