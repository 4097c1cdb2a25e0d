import { join } from "node:path";
import { after } from "node:test";
import { buildIndex, openIndex } from "../../dist/src/index.js";
import { scratch } from "../support/scratch.js";

const opened = [];
after(() => Promise.all(opened.map((index) => index.close())));

/** Documents from an object of paths and bodies. A list of documents stays as it is. */
function documentsOf(documents) {
  return Array.isArray(documents) ? documents : Object.entries(documents).map(([path, body]) => ({ path, body }));
}

/** Builds an index in a scratch folder, and gives its location. */
export async function built(documents, directives = "", options = {}) {
  const location = join(scratch(), "test.index");
  await buildIndex(location, documentsOf(documents), { directives, jobs: 1, ...options });
  return location;
}

/** Opens indexes until the test file ends. */
export async function open(...locations) {
  const index = await openIndex(locations);
  opened.push(index);
  return index;
}

export async function indexOf(documents, directives) {
  return open(await built(documents, directives));
}

/** The paths of all hits, in their order. */
export async function ranked(index, query, options) {
  const { hits } = await index.search(query, { limit: Infinity, ...options });
  return hits.map((hit) => hit.path);
}

/** The paths of all hits, sorted. */
export async function found(index, query, options) {
  return (await ranked(index, query, options)).sort();
}

export function page({ title = "", meta = {}, body }) {
  const tags = Object.entries(meta).flatMap(([name, content]) =>
    content === undefined ? [] : `<meta name="${name}" content="${content}">`,
  );
  return `<html><head><title>${title}</title>${tags.join("")}</head><body>${body}</body></html>`;
}
