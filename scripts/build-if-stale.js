// Builds if any source is newer than the last build, so that tests never run against old code.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

// The man page is the last thing that a build writes.
const built = statSync("dist/swish-stream.1", { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = ["src", "prog-bin", "filters", "bench", "scripts"].flatMap((folder) => [
  folder,
  ...readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
]);
if ([...sources, "package-lock.json", "tsconfig.json"].some((path) => statSync(path).mtimeMs > built)) {
  await import("./build.js");
}
