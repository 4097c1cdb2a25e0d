// A message names the cure as its reader would apply it: a flag on the command line, or an option of the library.

/** The key of a global flag. A module variable would not do, since each bundle has its own copy of this module. */
const IS_COMMAND = "swish-stream.isCommand";

export function isCommand(): boolean {
  if (IS_COMMAND in globalThis) return true;
  return globalThis.process?.getBuiltinModule?.("node:worker_threads").getEnvironmentData(IS_COMMAND) === true;
}

export function shareCallerWithWorkers(): void {
  process.getBuiltinModule("node:worker_threads").setEnvironmentData(IS_COMMAND, isCommand());
}

/** Called by the command, and by each process that works for it. */
export function speakAsCommand(): void {
  Reflect.set(globalThis, IS_COMMAND, true);
}

/** Chooses between two wordings: `forCaller("--force", "the option 'force'")`. */
export function forCaller(command: string, library: string): string {
  return isCommand() ? command : library;
}
