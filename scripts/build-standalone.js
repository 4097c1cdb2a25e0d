// Builds dist/standalone.js, which bundlers choose by the export condition "module". A bundler cannot follow us to our
// WebAssembly, our workers or the packages that we load late, so this one file holds them all. The program is kept as a
// string, because each worker must be started from its text.
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { licencesOf, replacing, WORKERS } from "./bundling.js";

function embeddedFiles() {
  const below = (folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`);
  const paths = [
    ...readdirSync("dist").flatMap((name) => (name.endsWith(".wasm") ? `dist/${name}` : [])),
    ...["src/server/assets", "dist/browser"].flatMap(below),
  ];
  const files = paths.filter((path) => statSync(path).isFile());
  return Object.fromEntries(files.map((path) => [path, readFileSync(path, "base64")]));
}

/** Shows esbuild the packages that we load late. A computed name is one of those that the same file imports late. */
const lateRequires = {
  name: "late-requires",
  setup(build) {
    build.onLoad({ filter: /[\\/]src[\\/].*\.ts$/ }, ({ path }) => {
      const text = readFileSync(path, "utf8");
      const names = Array.from(text.matchAll(/\bimport\(("[^.#][^"]*")\)/g), ([, name]) => name);
      const table = `({ ${names.map((name) => `${name}: () => require(${name})`).join(", ")} })`;
      const contents = text.replace(
        /(?:globalThis\.[^\s]*\.)?createRequire\(import\.meta\.url\)\(([^)]+)\)/g,
        (_, name) => (name.startsWith('"') ? `require(${name})` : `${table}[${name}]()`),
      );
      return { contents, loader: "ts" };
    });
  },
};

export async function buildStandalone() {
  const optionalPackages = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).peerDependencies);
  const entries = Object.entries({ library: "src/index.ts", ...WORKERS });
  const { outputFiles, metafile } = await build({
    stdin: {
      contents: `module.exports = { ${entries.map(([name, path]) => `"${name}": () => require("./${path}")`)} };`,
      resolveDir: ".",
    },
    bundle: true,
    write: false,
    metafile: true,
    minify: true,
    keepNames: true,
    legalComments: "none",
    platform: "node",
    format: "cjs",
    target: "node20.19",
    supported: { "dynamic-import": false },
    external: optionalPackages,
    alias: { "#backends": "./src/backends/index.ts" },
    plugins: [replacing({ "src/model/package-file.ts": "src/model/embedded-package.ts" }), lateRequires],
    banner: { js: `"use strict";const EMBEDDED_FILES = ${JSON.stringify(embeddedFiles())};` },
    logLevel: "error",
  });
  const names = Object.keys(await import("../dist/src/index.js"));
  writeFileSync(
    "dist/standalone.js",
    `${licencesOf(metafile)}
const body = ${JSON.stringify(outputFiles[0].text)};
// The database drivers are optional, so they are sought beside the application.
const application = process.getBuiltinModule("node:path").resolve(process.argv[1] ?? "application");
const program = (entry) => \`(function (module, require, workerProgram) {\${body}
return module.exports["\${entry}"]();
})({}, process.getBuiltinModule("node:module").createRequire(\${JSON.stringify(application)}), \`;
const workerProgram = (name) => \`\${program(name)})\`;
const start = process.getBuiltinModule("node:vm").runInThisContext(\`(start) => \${program("library")}start)\`, "swish-stream");
export const { ${names.join(", ")} } = start(workerProgram);
`,
  );
}
