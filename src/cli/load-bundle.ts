import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";

/** What each file in `entries/` exports. `run` says whether the command line was one for it. */
interface Bundle {
  run(commandLine: readonly string[]): Promise<boolean>;
}

/** The build ends each bundle with a hash of its text. V8 itself compares only the length. */
const STAMP_BYTES = 64;

function bundlePath(name: string): string {
  return `${__dirname}/${name}.cjs`;
}

export function requireBundle(name: string): Bundle {
  return require(bundlePath(name));
}

function readCache(path: string, stamp: string): Buffer | undefined {
  try {
    const cache = readFileSync(path);
    return cache.toString("latin1", 0, STAMP_BYTES) === stamp ? cache.subarray(STAMP_BYTES) : undefined;
  } catch {
    return undefined;
  }
}

function writeCache(path: string, stamp: string, script: Script): void {
  const temporary = `${path}.${process.pid}`;
  try {
    // The first write finds out cheaply whether the folder is ours to write to.
    writeFileSync(temporary, stamp, { flag: "wx", mode: 0o644 });
  } catch {
    return;
  }
  try {
    writeFileSync(temporary, script.createCachedData(), { flag: "a", flush: true });
    renameSync(temporary, path);
  } catch {
    rmSync(temporary, { force: true });
  }
}

/**
 * Loads a bundle from the bytecode that an earlier run left beside it, which spares compiling.
 * A cache that is missing, stale or unwritable costs time and nothing else.
 */
export function requireCachedBundle(name: string): Bundle & { saveCache(): void } {
  const filename = bundlePath(name);
  const cachePath = `${__dirname}/${name}.${process.version}.cache`;
  // The build leaves it one function expression, in ASCII. As UTF-8, Node 20 would read it in small pieces.
  const source = readFileSync(filename).toString("latin1");
  const stamp = source.slice(-STAMP_BYTES);
  const cachedData = readCache(cachePath, stamp);
  const script = new Script(source, { filename, cachedData });
  const module = { exports: {} as Bundle };
  script.runInThisContext()(module, require, filename);
  return {
    run: module.exports.run,
    saveCache(): void {
      if (cachedData === undefined || script.cachedDataRejected) writeCache(cachePath, stamp, script);
    },
  };
}
