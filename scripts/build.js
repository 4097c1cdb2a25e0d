// Builds dist/: the modules and their types, the WebAssembly, and the bundles that start quickly.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  appendFileSync,
  chmodSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { buildBrowser } from "./build-browser.js";
import { licencesOf, WORKERS } from "./bundling.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function runTool(name, args) {
  execFileSync(join("node_modules", ".bin", name), args, { stdio: "inherit" });
}

// `shared` lists the other folders and files that the module imports.
function buildAssembly(folder, output, shared, features = ["--enable", "simd"]) {
  const built = existsSync(output) ? statSync(output).mtimeMs : 0;
  const sources = [folder, ...shared].flatMap((path) =>
    path.endsWith(".ts") ? path : readdirSync(path, { recursive: true }).map((name) => join(path, name)),
  );
  if (sources.every((source) => statSync(source).mtimeMs < built)) return;
  const flags = ["-O3", "--noAssert", "--runtime", "stub", ...features, "--use", "abort=", "--disableWarning", "112"];
  runTool("asc", [join(folder, "exports.ts"), "--outFile", output, ...flags]);
}

// Worked out on first use, since making a URL would slow a search.
const importMeta = `{ get url() { return require("node:url").pathToFileURL(__filename).href; }, get dirname() { return require("node:path").dirname(__filename); } }`;

// As ES modules, the parser's packages would take longer to load than a small site to index, and again in each worker.
const inlined = ["htmlparser2", "entities"];
const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const packages = Object.keys({ ...dependencies, ...peerDependencies });
const external = ["#backends", ...packages.filter((name) => !inlined.includes(name))];

// One CommonJS file starts several times faster than a tree of ES modules.
function bundle(entry, name, options = {}) {
  const outfile = `dist/bundle/${name}.cjs`;
  const { metafile } = buildSync({
    entryPoints: [entry],
    outfile,
    bundle: true,
    metafile: true,
    sourcemap: true,
    external,
    alias: { "swish-stream": "./src/index.ts" },
    platform: "node",
    format: "cjs",
    target: "node20.19",
    define: { "import.meta.url": "importMeta.url", "import.meta.dirname": "importMeta.dirname" },
    banner: { js: `"use strict";const importMeta = ${importMeta};` },
    logLevel: "warning",
    ...options,
  });
  appendFileSync(outfile, licencesOf(metafile.outputs[outfile]));
  chmodSync(outfile, 0o755);
}

// src/cli/load-bundle.ts runs these from V8's code cache, where there is no import(), and knows them by their hash.
function bundleForCache(entry, name) {
  bundle(entry, name, { supported: { "dynamic-import": false }, minify: true, sourcemap: false });
  const built = `dist/bundle/${name}.cjs`;
  // esbuild leaves regular expressions as written, and one character beyond ASCII makes the whole text slow to read.
  const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const body = readFileSync(built, "utf8").replace(/[\u0080-\uffff]/g, escaped);
  const text = `(function(module,require,__filename){${body}\n})`;
  writeFileSync(built, `${text}//${createHash("sha256").update(text).digest("hex")}`);
}

// A runnable script starts as a shell script (see run-built.sh); its built form starts Node itself.
function bundleScripts(folder) {
  const shellLine = "#!/bin/sh";
  const sources = readdirSync(folder).filter((name) => name.endsWith(".ts"));
  for (const source of sources.map((name) => `${folder}/${name}`)) {
    if (!readFileSync(source, "utf8").startsWith(shellLine)) continue;
    const name = source.slice(0, -".ts".length);
    bundle(source, name);
    const built = `dist/bundle/${name}.cjs`;
    writeFileSync(built, `#!/usr/bin/env node${readFileSync(built, "utf8").slice(shellLine.length)}`);
  }
}

// TypeScript lets a CommonJS project require only a package whose types say that they are CommonJS.
function copyTypesForCommonJs() {
  const files = new Set(["index.d.ts"]);
  for (const file of files) {
    cpSync(join("dist/src", file), join("dist/commonjs-types", file));
    const imports = readFileSync(join("dist/src", file), "utf8").matchAll(/"(\.[^"]+)\.js"/g);
    for (const [, path] of imports) files.add(join(dirname(file), `${path}.d.ts`));
  }
  writeFileSync("dist/commonjs-types/package.json", '{ "type": "commonjs" }\n');
}

try {
  buildAssembly("src/kernel/assembly", "dist/kernel.wasm", ["src/kernel/constants.ts"]);
  const postings = ["src/storage/assembly", "src/storage/format/constants.ts"];
  buildAssembly("src/storage/assembly", "dist/postings.wasm", postings);
  const search = [...postings, "src/search/file/kernel-layout.ts"];
  buildAssembly("src/search/file/assembly", "dist/search.wasm", search);
  // Without the features that cannot be translated to JavaScript.
  buildAssembly("src/search/file/assembly", "dist/plain/search.wasm", search, ["--disable", "nontrapping-f2i", "-Oz"]);
  runTool("tsc", []);
} catch {
  process.exit(1);
}
copyTypesForCommonJs();
bundle("src/cli/main.ts", "swish-stream");
bundle("src/cli/entries/commands.ts", "commands");
bundleForCache("src/cli/entries/search.ts", "search");
bundleForCache("src/cli/entries/configured-search.ts", "configured-search");
bundleForCache("src/cli/entries/indexing.ts", "indexing");
bundleForCache("src/cli/entries/merge.ts", "merge");
bundleForCache("src/cli/entries/rpc.ts", "rpc");
bundle("src/cli/entries/build-job.ts", "build-job");
bundle("src/backends/index.ts", "backends");
for (const [name, entry] of Object.entries(WORKERS)) bundle(entry, name);
bundleScripts("prog-bin");
bundleScripts("filters");

await buildBrowser();

const { manPage } = await import("../dist/src/cli/man-page.js");
writeFileSync("dist/swish-stream.1", manPage());
