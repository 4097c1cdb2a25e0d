import { forCaller } from "./caller.js";
import { SwishError } from "./errors.js";
import { readPackageFile } from "./package-file.js";

/** It can be sent to a worker, which then shares the machine code. */
export type CompiledModule = object;

// Node's types leave this global out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => CompiledModule;
  Instance: new (module: CompiledModule, imports: object) => { exports: unknown };
};

const compiled = new Map<string, CompiledModule>();

export function compileModule(name: "kernel" | "postings" | "search"): CompiledModule {
  const module = compiled.get(name) ?? new WebAssembly.Module(readPackageFile(`dist/${name}.wasm`));
  compiled.set(name, module);
  return module;
}

export function useLessMemory(): string {
  return forCaller("add --jobs 1 -e", "lower the options 'jobs' and 'memoryMegabytes'");
}

export function isTrap(error: unknown): error is Error {
  return error instanceof Error && error.name === "RuntimeError";
}

/** Our modules run the instruction `unreachable` only when their memory cannot grow. Any other trap is a fault of ours. */
export function isOutOfMemory(error: unknown): boolean {
  if (isTrap(error)) return error.message === "unreachable";
  return error instanceof RangeError && /WebAssembly|allocation/.test(error.message);
}

/** Where a cap on addresses leaves no room for WebAssembly, a search runs on the kernel's translation to JavaScript. */
export function instantiateForReading<Exports>(name: "postings" | "search", imports: object): Exports {
  try {
    return instantiate(compileModule(name), imports);
  } catch (error) {
    if (name !== "search" || !(error instanceof SwishError)) throw error;
    const translation = readPackageFile("dist/plain/search-script.js").toString();
    return process.getBuiltinModule("node:vm").runInThisContext(translation)(imports);
  }
}

export function instantiate<Exports>(module: CompiledModule, imports: object): Exports {
  try {
    return new WebAssembly.Instance(module, imports).exports as Exports;
  } catch (cause) {
    if (!isOutOfMemory(cause)) throw cause;
    const problem = "Node could not reserve the 10 GB of addresses that it wants for WebAssembly, and hardly uses.";
    const cure = `Raise \`ulimit -v\`, or set NODE_OPTIONS=--disable-wasm-trap-handler and ${useLessMemory()}.`;
    throw new SwishError("io", `${problem} ${cure}`, { cause });
  }
}
