// Takes the place of model/web-assembly.ts in a browser. A strict Content-Security-Policy forbids WebAssembly, so the
// build translates the search kernel to JavaScript.

import { instantiateSearchKernel } from "translated-kernel";

export function instantiateForReading<Exports>(_name: string, imports: object): Exports {
  return instantiateSearchKernel(imports) as Exports;
}
