// Runs our command and other people's programs for tests.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const projectRoot = fileURLToPath(new URL("../..", import.meta.url));
export const cliPath = join(projectRoot, "dist/bundle/swish-stream.cjs");

/** Runs a program to its end. `options` are those of spawnSync: `cwd`, `input`, `env`, `encoding`. */
export function run(program, args, options = {}) {
  const result = spawnSync(program, args, { encoding: "utf8", maxBuffer: 1 << 28, timeout: 120_000, ...options });
  if (result.error && result.error.code !== "EPIPE") throw result.error;
  return { status: result.status, stdout: result.stdout, stderr: result.stderr };
}

export function swishStream(args, options) {
  // Reading a machine's extra certificates would double the start of every run, and tests stay on loopback.
  return run(process.execPath, [cliPath, ...args], {
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
    ...options,
  });
}

/** The original, whose output is Latin-1. */
export function swishE(args, options) {
  return run("swish-e", args, { encoding: "latin1", ...options });
}

/**
 * Test options that skip, with the cure, when a program (or an absolute path) from a Debian package is absent.
 * In CI nothing skips: the test runs and fails.
 */
export function needs(programOrPath, debianPackage = programOrPath) {
  const places = programOrPath.startsWith("/") ? [""] : process.env.PATH.split(delimiter);
  const present = places.some((place) => existsSync(join(place, programOrPath)));
  return { skip: present || process.env.CI ? false : `needs Debian's ${debianPackage} package` };
}
