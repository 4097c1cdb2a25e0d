import type { HtmlPage, MetadataName } from "./html-page.js";
import type { XmlElement } from "./zip-package.js";

/** Element names and what they give, the better source first. */
export type MetadataSources = readonly (readonly [element: string, name: MetadataName])[];

/** Takes a page's metadata from the Dublin Core elements that each of the zipped formats uses in its own way. */
export function describeFrom(elements: readonly XmlElement[], sources: MetadataSources, page: HtmlPage): void {
  const common: MetadataSources = [
    ["title", "title"],
    ["description", "description"],
  ];
  for (const [elementName, name] of [...common, ...sources]) {
    for (const element of elements) if (element.name === elementName) page.describe(name, element.text);
  }
}
