// Builds dist/browser/: the search element, and the `search.js` of `serve` and of an export.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";
import { replacing } from "./bundling.js";

const TRANSLATIONS = "src/server/page/translations";

const common = {
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  logLevel: "warning",
};

/** The search kernel in JavaScript: a module for browsers, and a script that src/model/web-assembly.ts falls back on. */
function translateKernel() {
  const [source, output] = ["dist/plain/search.wasm", "dist/plain/search.js"];
  if (existsSync(output) && statSync(output).mtimeMs > statSync(source).mtimeMs) return output;
  const flags = ["-O", "--emscripten", "--enable-bulk-memory", "--enable-sign-ext", "--enable-mutable-globals"];
  const translated = execFileSync("node_modules/.bin/wasm2js", [source, ...flags], { encoding: "utf8" });
  // Growing a WebAssembly memory empties the views of the old one, and the kernel's host relies on that.
  const growth = "buffer = newBuffer;";
  if (!translated.includes(growth)) throw new Error("wasm2js no longer grows memory as this script expects");
  const detaching = translated.replace(growth, `structuredClone(buffer, { transfer: [buffer] }); ${growth}`);
  writeFileSync("dist/plain/search-script.js", `(${detaching})`);
  writeFileSync(output, `${detaching}\nexport { instantiate as instantiateSearchKernel };\n`);
  return output;
}

/**
 * Splitting leaves a few helpers in a file of their own, which would cost each visitor a round trip. So would English,
 * which is small, and which most sites have.
 */
async function inlineSharedCode(outputs) {
  const files = Object.keys(outputs);
  const english = files.filter((file) => /porter2|stop-words\/en\./.test(outputs[file].entryPoint));
  const isLate = ({ kind, path }) =>
    kind === "dynamic-import" && !english.some((file) => basename(file) === basename(path));
  const keepLate = {
    name: "keep-late",
    setup: (build) => build.onResolve({ filter: /./ }, (request) => (isLate(request) ? { external: true } : null)),
  };
  const entryPoints = files.filter((file) => outputs[file].entryPoint && !english.includes(file));
  await build({ ...common, entryPoints, outdir: "dist/browser/exported", allowOverwrite: true, plugins: [keepLate] });
  for (const file of files) if (!entryPoints.includes(file)) rmSync(file);
}

export async function buildBrowser() {
  rmSync("dist/browser", { recursive: true, force: true });
  const languages = readdirSync(TRANSLATIONS).map((name) => basename(name, ".ts"));
  await build({
    ...common,
    entryPoints: {
      "element/swish-search": "src/browser/element/swish-search.ts",
      ...Object.fromEntries(languages.map((code) => [`element/wording/${code}`, `${TRANSLATIONS}/${code}.ts`])),
      "served/search": "src/browser/served-index.ts",
    },
    outdir: "dist/browser",
    define: { TRANSLATED_LANGUAGES: JSON.stringify(languages) },
  });
  const { metafile } = await build({
    ...common,
    entryPoints: ["src/browser/exported/search.ts"],
    outdir: "dist/browser/exported",
    metafile: true,
    // Stemmers and stop words load only for the languages that an index has.
    splitting: true,
    chunkNames: "code/[name]-[hash]",
    define: { setImmediate: "setTimeout", "globalThis.process": "undefined" },
    alias: { "translated-kernel": `./${translateKernel()}` },
    plugins: [
      replacing({
        "src/storage/platform.ts": "src/browser/exported/platform.ts",
        "src/model/web-assembly.ts": "src/browser/exported/web-assembly.ts",
      }),
    ],
  });
  await inlineSharedCode(metafile.outputs);
}
