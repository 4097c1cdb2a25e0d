// Fails if an import in src/ breaks the table in docs/architecture.md, or if files import each other in a cycle.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const SHARED = "model";
const partOf = (file) => file.split(sep)[1];

/** By part: the parts that its row says it may use. */
function readTable() {
  const rows = readFileSync("docs/architecture.md", "utf8").matchAll(/^\| `(\w+|index\.ts)\/?` \|[^|]+\|([^|]+)\|$/gm);
  return new Map(
    Array.from(rows, ([, part, uses]) => [part, uses.match(/[\w.]+/g).filter((use) => use !== "nothing")]),
  );
}

/** Imports of types and late imports count too. */
function importsOf(file) {
  const specifiers = readFileSync(file, "utf8").matchAll(/(?:\bfrom |\bimport\()"([.#][^"]+)"/g);
  return Array.from(specifiers, ([, path]) =>
    path.startsWith("#")
      ? join("src", path.slice(1), "index.ts")
      : `${join(dirname(file), path).replace(/\.js$/, "")}.ts`,
  );
}

function* cycles(graph) {
  const done = new Set();
  function* visit(node, trail) {
    if (trail.includes(node)) yield [...trail.slice(trail.indexOf(node)), node].join(" -> ");
    else if (!done.has(node)) {
      for (const next of graph.get(node) ?? []) yield* visit(next, [...trail, node]);
      done.add(node);
    }
  }
  for (const node of graph.keys()) yield* visit(node, []);
}

const table = readTable();
const files = readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".ts"));
const graph = new Map(files.map((name) => [join("src", name), importsOf(join("src", name))]));
const problems = new Set([...cycles(table), ...cycles(graph)].map((cycle) => `a cycle: ${cycle}`));
const used = new Set();
for (const [file, imports] of graph) {
  const part = partOf(file);
  if (!table.has(part)) problems.add(`src/${part} has no row`);
  for (const other of imports.map(partOf).filter((other) => other !== part && other !== SHARED)) {
    used.add(`${part} ${other}`);
    if (!table.get(part)?.includes(other)) problems.add(`${file} may not use ${other}`);
  }
}
for (const [part, uses] of table) {
  for (const other of uses)
    if (!used.has(`${part} ${other}`)) problems.add(`${part} is listed as using ${other}, but does not`);
}
for (const problem of problems) console.error(`docs/architecture.md: ${problem}`);
process.exitCode = problems.size > 0 ? 1 : 0;
