// A message names the cure as its reader would apply it: a flag on the command line, or an option of the library.

/** It is global because each bundle has its own copy of this module. */
const IS_COMMAND = Symbol.for("swish-stream.isCommand");

export function isCommand(): boolean {
  return IS_COMMAND in globalThis;
}

/** Called by the command, and by each thread and process that works for it. */
export function speakAsCommand(): void {
  Reflect.set(globalThis, IS_COMMAND, true);
}

/** Chooses between two wordings: `forCaller("--force", "the option 'force'")`. */
export function forCaller(command: string, library: string): string {
  return isCommand() ? command : library;
}
