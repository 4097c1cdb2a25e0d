import { resolve } from "node:path";
import { isServerLocation } from "../model/location.js";
import { refuseAt, type XmlElement } from "./xml-tree.js";

const VARIABLE = /%%|\$\$|%([A-Za-z_]\w*)%|\$\{(\w+)\}|\$([A-Za-z_]\w*)/g;

function withVariables(written: string, element: XmlElement): string {
  return written.replace(VARIABLE, (whole, percent?: string, braced?: string, bare?: string) => {
    const name = percent ?? braced ?? bare;
    if (name === undefined) return whole[0];
    const cure = `Set it, or write ${whole[0]}${whole[0]} for a plain ${whole[0]}.`;
    // An empty one would turn $SRC/lib into /lib.
    return process.env[name] || refuseAt(element, `the environment variable ${name} is not set. ${cure}`);
  });
}

/** A path of a definition, made absolute. These files come from Windows, so a backslash parts folders too. */
export function expandPath(written: string, element: XmlElement): string {
  const path = withVariables(written.replaceAll("\\", "/"), element);
  if (element.name === "Index" && isServerLocation(path)) return path;
  if (process.platform !== "win32" && /^[A-Za-z]:\//.test(path)) {
    refuseAt(element, `"${written}" is on a Windows drive. Write the path that it has on this machine.`);
  }
  return resolve(path) + (element.name === "Index" && path.endsWith("/") ? "/" : "");
}
