// Makes documents of the members of an archive or a mailbox, and removes those that it no longer has.
import type { Member, OpenContainer } from "../filtering/containers/members.js";
import { messageOf } from "../model/errors.js";
import { MEMBER_SEPARATOR, memberFingerprint } from "../model/members.js";
import type { Admission, Admitted } from "./admission.js";
import type { Ledger } from "./ledger.js";
import type { PreviousDocuments } from "./previous-documents.js";

interface Run {
  readonly admission: Admission;
  readonly previous: PreviousDocuments;
  readonly ledger: Ledger;
}

/**
 * Yields each member, admitted. If the container is a document after all, it yields that. Where reading fails, the
 * index keeps the old version of what was not reached.
 */
export async function* admitMembers(
  container: Admitted,
  opening: Promise<OpenContainer | undefined>,
  { admission, previous, ledger }: Run,
): AsyncGenerator<Admitted> {
  const { document: source } = container;
  const fingerprint = memberFingerprint(container.path, container.fingerprint);
  const stale = new Set(previous.membersOf(container.path));
  let count = 0;

  // Only the reading is guarded, since `fail` itself throws under --strict.
  async function* read(): AsyncGenerator<Member | "document" | { readonly broken: string }> {
    try {
      yield* (await opening)?.members() ?? ["document" as const];
    } catch (error) {
      yield { broken: messageOf(error) };
    }
  }

  for await (const member of read()) {
    if (member === "document") return yield container;
    if ("broken" in member) {
      const what = count === 0 ? source.path : `the rest of ${source.path}`;
      return ledger.fail("filter-failed", container.path, `Skipped ${what}: ${member.broken}.`);
    }
    count++;
    const path = container.path + member.name;
    stale.delete(path);
    if ("failure" in member) {
      for (const old of stale) if (old.startsWith(path + MEMBER_SEPARATOR) && stale.delete(old)) previous.keep(old);
      ledger.fail("filter-failed", path, `Skipped ${source.path}${member.name}: ${member.failure}.`);
      continue;
    }
    const { bytes, mediaType } = member;
    const replaces = previous.find(path) !== undefined;
    previous.replaceMember(container.path, path);
    const document = {
      path: source.path + member.name,
      size: bytes.length,
      modified: source.modified,
      mediaType,
      read: () => bytes,
    };
    yield { document, path, sequence: admission.nextSequence(), fingerprint, replaces };
  }
  // The path itself is in the index if its file was no container when it was last read.
  for (const path of [...stale, container.path]) previous.removeAlone(path, container.sequence, "gone");
  if (count === 0) ledger.skip(container.path, "binary", "It holds no documents.");
}
