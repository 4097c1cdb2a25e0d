// Builds dist/browser/: the search element, and the `search.js` of `serve` and of an export.
import { readdirSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

const TRANSLATIONS = "src/server/page/translations";

const common = {
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  logLevel: "warning",
};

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
}
