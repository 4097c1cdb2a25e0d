// The programs that tests take from conda-forge, because Debian lacks them or has an older version.
import { existsSync } from "node:fs";
import { join } from "node:path";

/** Where `.ci/install-conda-packages` puts them. */
export const condaPrefix = process.env.SWISH_TEST_CONDA ?? `/var/tmp/swish-stream-conda-${process.getuid()}`;

/** Test options that skip, with the cure, when the program is absent. In CI nothing skips. */
export function needsConda(program) {
  const present = existsSync(join(condaPrefix, "bin", program));
  return { skip: present || process.env.CI ? false : `needs conda-forge's ${program}: run .ci/install-conda-packages` };
}
