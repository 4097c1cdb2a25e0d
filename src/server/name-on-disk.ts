import { isUtf8 } from "node:buffer";
import { lstat } from "node:fs/promises";

function exists(path: string | Buffer): Promise<boolean> {
  return lstat(path).then(Boolean, () => false);
}

/** The bytes that name the file of an indexed path, in which each name that is not UTF-8 was read as Latin-1. */
export async function nameOnDisk(path: string): Promise<string | Buffer> {
  if (!/[\x80-\xff]/.test(path) || (await exists(path))) return path;
  let found = Buffer.alloc(0);
  for (const name of path.split(/(?=\/)/)) {
    const latin = Buffer.from(name, "latin1");
    const mayBeLatin = !isUtf8(latin) && latin.toString("latin1") === name;
    const asUnicode = Buffer.concat([found, Buffer.from(name)]);
    found = mayBeLatin && !(await exists(asUnicode)) ? Buffer.concat([found, latin]) : asUnicode;
  }
  return found;
}
