// Takes a member of an archive, or a message of a mailbox, out of its container.
import type { Stats } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { defaultSettings } from "../config/defaults.js";
import { type Member, openContainer } from "../filtering/containers/members.js";
import { packingOf } from "../filtering/containers/packing.js";
import { HEAD_BYTES } from "../filtering/formats.js";

/** `name` is what follows the container's path. Undefined if the container has no such member, or is damaged. */
export async function readMember(
  handle: FileHandle,
  { size }: Stats,
  name: string,
): Promise<Extract<Member, { bytes: Buffer }> | undefined> {
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0);
  const packing = packingOf({ path: "" }, buffer.subarray(0, bytesRead));
  // By its descriptor, since that is the file which was checked, whatever has become of its name.
  const body = { file: `/dev/fd/${handle.fd}`, size };
  try {
    const container = packing && (await openContainer(body, packing, defaultSettings.maxDocumentSize, name));
    for await (const member of container?.members() ?? []) {
      if (member.name === name) return "bytes" in member ? member : undefined;
    }
  } catch {
    // The file has been damaged since it was indexed.
  }
  return undefined;
}
