// What the builds of the bundles share.
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";

/** The programs of our threads, by the names that `startWorker` takes. */
export const WORKERS = {
  "indexing-worker": "src/indexing/worker.ts",
  "converter-worker": "src/filtering/converter-worker.ts",
  "export-worker": "src/export/documents-worker.ts",
  "search-worker": "src/server/pool/search-worker.ts",
};

/** A comment with the licence of each package among a bundle's inputs. */
export function licencesOf({ inputs }) {
  const folders = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  const notices = [...new Set(folders)].map((folder) => {
    const file = readdirSync(folder).find((name) => /^(?:licen[cs]e|copying)/i.test(name));
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const text = file === undefined ? `${license}\n` : readFileSync(`${folder}/${file}`, "utf8");
    return `/*! ${name}\n${text.replaceAll("*/", "* /")}*/\n`;
  });
  return notices.join("");
}

/** An esbuild plugin that puts other modules in place of some of ours. */
export function replacing(modules) {
  const replacements = new Map(Object.entries(modules).map(([ours, other]) => [resolve(ours), resolve(other)]));
  return {
    name: "replacing",
    setup(build) {
      build.onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir }) => {
        const other = replacements.get(resolve(resolveDir, path.replace(/\.js$/, ".ts")));
        return other && { path: other };
      });
    },
  };
}
