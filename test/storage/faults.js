// Stands between the product and the calls that change files.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

const CHANGING = [
  "writeSync",
  "fsyncSync",
  "fdatasync",
  "renameSync",
  "ftruncateSync",
  "mkdirSync",
  "openSync",
  "unlinkSync",
  "rmdirSync",
  "rmSync",
];

export function systemError(code, syscall) {
  return Object.assign(new Error(`${code}: injected fault, ${syscall}`), { code, syscall });
}

/**
 * Calls `before(name, args, tear)` ahead of each such call, until the function that this returns is called.
 * For a write, `tear` writes the first half alone. What `before` throws is the call's failure.
 */
export function intercept(before) {
  const originals = Object.fromEntries(CHANGING.map((name) => [name, fs[name]]));
  let inside = false;
  for (const [name, original] of Object.entries(originals)) {
    fs[name] = (...args) => {
      const reads = name === "openSync" && !String(args[1]).startsWith("w");
      if (inside || reads || (name === "writeSync" && args[0] <= 2)) return original(...args);
      const tear = () => name === "writeSync" && original(args[0], args[1], args[2], args[3] >> 1, args[4]);
      inside = true;
      try {
        before(name, args, tear);
        return original(...args);
      } catch (error) {
        if (name !== "fdatasync") throw error;
        return process.nextTick(args[1], error);
      } finally {
        inside = false;
      }
    };
  }
  syncBuiltinESMExports();
  return () => {
    Object.assign(fs, originals);
    syncBuiltinESMExports();
  };
}

// As a preloaded module (node --import), it kills its own process in the write, sync or rename with this number.
if (process.env.KILL_AT_CALL) {
  let calls = 0;
  intercept((name, args, tear) => {
    if (!/write|sync|rename/.test(name) || ++calls < Number(process.env.KILL_AT_CALL)) return;
    // A signal can cut a write short only between pages.
    if (args[3] > 4096) tear();
    process.kill(process.pid, "SIGKILL");
  });
}
