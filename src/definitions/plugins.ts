// Runs the user's modules. Whatever goes wrong in one is told with the line that names it.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type Document, toSourceDocument } from "../library/document.js";
import { messageOf, SwishError } from "../model/errors.js";
import type { SourceDocument } from "../model/source-document.js";
import type { Plugin } from "./read-definition.js";

function failure({ place, module }: Plugin, cause: unknown): SwishError {
  return new SwishError("source-failed", `${place}: the module '${module}' failed: ${messageOf(cause)}`, { cause });
}

async function load(plugin: Plugin): Promise<(...parameters: unknown[]) => unknown> {
  const { default: main } = await import(pathToFileURL(plugin.module).href);
  if (typeof main !== "function") throw new Error("its default export must be a function.");
  return main;
}

/** The absolute paths and the documents that a module gives. */
export async function* pluginItems(
  plugin: Plugin & { readonly path?: string; readonly recursive: boolean },
): AsyncGenerator<string | SourceDocument> {
  const { path, recursive, configuration } = plugin;
  try {
    const items = await (await load(plugin))({ path, recursive, configuration });
    if (typeof items === "string" || !(Symbol.iterator in Object(items) || Symbol.asyncIterator in Object(items))) {
      throw new Error("it must return an array, or another iterable, of paths or documents.");
    }
    for await (const item of items as AsyncIterable<string | Document>) {
      if (item === "") throw new Error("it gave an empty path.");
      yield typeof item === "string" ? resolve(item) : toSourceDocument(item);
    }
  } catch (error) {
    throw failure(plugin, error);
  }
}

export function pluginTest(plugin: Plugin): (path: string) => Promise<boolean> {
  let loading: ReturnType<typeof load> | undefined;
  return async (path) => {
    try {
      loading ??= load(plugin);
      return Boolean(await (await loading)(path, { configuration: plugin.configuration }));
    } catch (error) {
      throw failure(plugin, error);
    }
  };
}
