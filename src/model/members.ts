// A member of an archive or a message of a mailbox is a document of its own: `a.zip!/docs/b.pdf`, `box.mbox!/17`.

export const MEMBER_SEPARATOR = "!/";

/**
 * A member has its container's time and fingerprint, in which two bits say where the container's path ends: at the
 * first, second or third separator. A path alone cannot tell, since a folder may be named `Yahoo!`.
 */
const MARK_UNIT = 2 ** 46;
const MARKS = 4;

export function memberFingerprint(containerPath: string, fingerprint: number): number {
  return fingerprint + MARK_UNIT * Math.min(containerPath.split(MEMBER_SEPARATOR).length, MARKS - 1);
}

/** The path of the outermost container, if the stored document is a member. */
export function containerOf(path: string, fingerprint = 0): string | undefined {
  const mark = Math.floor(fingerprint / MARK_UNIT) % MARKS;
  return mark === 0 ? undefined : path.split(MEMBER_SEPARATOR, mark).join(MEMBER_SEPARATOR);
}
