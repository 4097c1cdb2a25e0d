import { accessSync, constants, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { SwishError } from "../model/errors.js";

/** Where packages of Swish-e keep spider.pl and DirTree.pl, which configurations name without a folder. */
const SWISH_E_FOLDERS = ["/usr/lib/swish-e", "/usr/local/lib/swish-e", "/usr/libexec/swish-e"];

/** The file to run for a `-S prog` input. A bare name is sought in PATH, Swish-e's folders, then the current one. */
export function findProducer(name: string): string {
  const local = isAbsolute(name) || name.startsWith("./") || name.startsWith("../") ? name : `./${name}`;
  const folders = name.includes("/") ? [] : [...(process.env.PATH ?? "").split(delimiter), ...SWISH_E_FOLDERS];
  const files = [...folders.filter(Boolean).map((folder) => join(folder, name)), local].filter(isFile);
  const program = files.find(isExecutable);
  if (program) return program;
  if (files.length > 0) {
    throw new SwishError(
      "source-failed",
      `The program '${files[0]}' is not executable. Run chmod +x on it; or, if it is a saved stream, use -i stdin < ${name}`,
    );
  }
  const place = folders.length > 0 ? ` in PATH or ${SWISH_E_FOLDERS[0]}` : "";
  const cure = /\s/.test(name) ? "Its arguments belong in SwishProgParameters." : "-S prog takes a program, or stdin.";
  throw new SwishError("source-failed", `Failed to find program '${name}'${place}. ${cure}`);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
