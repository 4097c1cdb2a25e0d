import { posix } from "node:path";
import { type Attributes, resolvePart, type ZipPackage } from "./zip-package.js";

/** A link from one part of a .docx, .xlsx or .pptx to another. */
export interface Relationship {
  readonly id: string;
  /** The last word of the type's URI, which the strict and transitional forms share: `footnotes`. */
  readonly type: string;
  readonly part: string;
}

/** The links of `part` (of the package, for "") to parts that exist. */
export async function relationshipsOf(zip: ZipPackage, part: string): Promise<Relationship[]> {
  const elements = await zip.elements(posix.join(posix.dirname(part), "_rels", `${posix.basename(part)}.rels`));
  return elements
    .filter(({ attributes }) => attributes.Target !== undefined && attributes.TargetMode !== "External")
    .map(({ attributes: { Id = "", Type = "", Target = "" } }) => ({
      id: Id,
      type: posix.basename(Type),
      part: resolvePart(part, Target),
    }))
    .filter((relationship) => zip.has(relationship.part));
}

/** The value of `r:id`, under whatever prefix. */
export function relationshipIdOf(attributes: Attributes): string | undefined {
  return Object.entries(attributes).find(([name]) => name.endsWith(":id"))?.[1];
}
