import { readFileSync } from "node:fs";
import { packageFile } from "./package-file.js";

/** It can be sent to a worker, which then shares the machine code. */
export type CompiledModule = object;

// Node's types leave this global out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => CompiledModule;
  Instance: new (module: CompiledModule, imports: object) => { exports: unknown };
};

const compiled = new Map<string, CompiledModule>();

export function compileModule(name: "kernel" | "postings"): CompiledModule {
  const module = compiled.get(name) ?? new WebAssembly.Module(readFileSync(packageFile(`dist/${name}.wasm`)));
  compiled.set(name, module);
  return module;
}

export function instantiate<Exports>(module: CompiledModule, imports: object): Exports {
  return new WebAssembly.Instance(module, imports).exports as Exports;
}
