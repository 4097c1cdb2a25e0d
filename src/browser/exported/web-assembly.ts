// Takes the place of model/web-assembly.ts in a browser. A strict Content-Security-Policy forbids WebAssembly, so the
// build translates the search kernel to JavaScript.

import { instantiateSearchKernel } from "translated-kernel";

export function compileModule(): object {
  return {};
}

export function instantiate<Exports>(_module: object, imports: object): Exports {
  return instantiateSearchKernel(imports) as Exports;
}
