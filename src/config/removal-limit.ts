/** MaxRemovals: the most documents that one run may take out of an index. */
export interface RemovalLimit {
  readonly amount: number;
  /** The amount is a share of the documents that the index held. */
  readonly isPercent: boolean;
}

export const REMOVAL_LIMIT_FORMS = "a number of documents such as 100, or a share up to 100% such as 10%";

/** Reads `100` or `2.5%`. Undefined for anything else. */
export function parseRemovalLimit(text: string): RemovalLimit | undefined {
  if (!/^\d+$|^\d+(\.\d+)?%$/.test(text)) return undefined;
  const limit = { amount: Number.parseFloat(text), isPercent: text.endsWith("%") };
  return limit.isPercent && limit.amount > 100 ? undefined : limit;
}

export function allowsRemovals({ amount, isPercent }: RemovalLimit, removals: number, held: number): boolean {
  return isPercent ? 100 * removals <= amount * held : removals <= amount;
}
