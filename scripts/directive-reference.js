// Rewrites the reference at the end of docs/configuration.md from the table of directives. `--check` only compares.
import { readFileSync, writeFileSync } from "node:fs";
import { directiveTable } from "../dist/src/config/directives/table.js";

const page = new URL("../docs/configuration.md", import.meta.url);
const marker = "<!-- The rest of this page is written by `npm run docs`. -->\n";

function row({ name, aliases, syntax, summary }) {
  const spellings = aliases.map((alias) => ` Also spelled \`${alias}\`.`).join("");
  return `| \`${name}\` | \`${syntax.replaceAll("|", "\\|")}\` | ${summary}${spellings} |\n`;
}

function section([heading, directives]) {
  return `\n### ${heading}\n\n| Directive | Values | Effect |\n|---|---|---|\n${directives.map(row).join("")}`;
}

const current = readFileSync(page, "utf8");
const wanted = current.split(marker)[0] + marker + Object.entries(directiveTable()).map(section).join("");
if (!process.argv.includes("--check")) {
  writeFileSync(page, wanted);
} else if (wanted !== current) {
  console.error("docs/configuration.md is out of date: run `npm run docs`.");
  process.exitCode = 1;
}
