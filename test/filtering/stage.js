// Runs single documents through the filter stage.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after } from "node:test";
import { loadSettings } from "../../dist/src/config/load-settings.js";
import { createFilterStage } from "../../dist/src/filtering/filter-stage.js";
import { projectRoot } from "../support/programs.js";

export const fixtures = join(projectRoot, "test/filtering/fixtures");

export function fixture(name) {
  return readFileSync(join(fixtures, name));
}

export function stageFor(configuration, signal) {
  return createFilterStage(loadSettings({ text: configuration }), { signal, warn() {}, report() {} });
}

export function streamed(path, body = "", rest = {}) {
  const bytes = Buffer.from(body);
  return { path, size: bytes.length, read: () => bytes, ...rest };
}

/** The outcome, with the body as `text`; undefined if no filter applies. */
export async function filter(configuration, document) {
  const stage = stageFor(configuration);
  const outcome = await stage.start(document);
  await stage.close();
  return withText(outcome);
}

function withText(outcome) {
  return outcome && { ...outcome, text: outcome.document && Buffer.from(outcome.document.read()).toString() };
}

let converting;
after(() => converting?.close());

/** One stage serves a whole test file, which spares starting a thread for each document. */
export async function convert(path, body, rest) {
  converting ??= stageFor("ConvertDocuments yes");
  return withText(await converting.start(streamed(path, body, rest)));
}

/** The text of each paragraph and heading of a converter's page, still escaped. */
export function blocksOf(html) {
  return [...html.matchAll(/^<(?:p|h2)>(.*)<\/(?:p|h2)>$/gm)].map((match) => match[1]);
}

/** The blocks of a document that must convert whole. */
export async function blocksIn(path, body, rest) {
  const { text, failure, loss } = await convert(path, body, rest);
  assert.deepEqual([failure, loss], [undefined, undefined], path);
  return blocksOf(text);
}

/** The title and the meta tags of a converter's page, still escaped. */
export function headOf(html) {
  const tags = [...html.matchAll(/^<meta name="(\w+)" content="(.*)">$|^<(title)>(.*)<\/title>$/gm)];
  return Object.fromEntries(tags.map((match) => match.slice(1).filter((group) => group !== undefined)));
}
