// npm runs this to build a clone. A global install from a git URL runs it without the build tools, so it fetches them.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

if (!["typescript", "esbuild", "assemblyscript"].every((tool) => existsSync(`node_modules/${tool}`))) {
  const flags = ["--global=false", "--ignore-scripts", "--include=dev", "--prefix", ".", "--no-audit", "--no-fund"];
  // Its report goes to stderr, since `npm pack` prints the tarball's name on stdout.
  execFileSync("npm", ["ci", ...flags], { stdio: ["ignore", 2, 2] });
}
await import("./build.js");
await (await import("./build-standalone.js")).buildStandalone();
