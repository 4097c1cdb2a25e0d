/** Runs a step whose failure loses nothing, and says whether it worked. */
export function bestEffort(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}
