/** scripts/build-browser.js makes this module from the search kernel. */
declare module "translated-kernel" {
  export function instantiateSearchKernel(imports: object): unknown;
}
