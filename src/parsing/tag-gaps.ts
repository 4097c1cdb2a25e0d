import type { ContentSettings } from "../config/schema.js";
import { GAP_AT_END, GAP_AT_START } from "../kernel/constants.js";

/** A role without the gaps that DontBumpPositionOnStartTags and DontBumpPositionOnEndTags take from this name. */
export function withAllowedGaps(
  role: number,
  names: readonly (string | undefined)[],
  content: ContentSettings,
): number {
  const listed = (list: readonly string[]): boolean => names.some((name) => name !== undefined && list.includes(name));
  const barred =
    (listed(content.noBumpOnStartTags) ? GAP_AT_START : 0) | (listed(content.noBumpOnEndTags) ? GAP_AT_END : 0);
  return role & ~barred;
}
