// Runs the `console` blocks of a page of the manual, as a reader would type them.
import assert from "node:assert/strict";
import { readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { runAsync } from "./producers.js";
import { projectRoot } from "./programs.js";
import { scratch } from "./scratch.js";

/** The environment of a user who has installed the package's commands. */
export function installedEnvironment(variables = {}) {
  const commands = scratch();
  const { bin } = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));
  for (const [command, file] of Object.entries(bin)) symlinkSync(join(projectRoot, file), join(commands, command));
  return {
    ...process.env,
    NODE_EXTRA_CA_CERTS: undefined,
    ...variables,
    PATH: commands + delimiter + process.env.PATH,
  };
}

/** A pattern for exactly this text, in which `…` stands for a number. */
function patternOf(shown) {
  return new RegExp(`^${shown.replace(/[^\w\s…]/g, "\\$&").replaceAll("…", "\\d+")}$`);
}

/** A command follows `$ ` and goes on after `> `. It must succeed, and print the lines below it. */
export async function runGuide(page, { cwd = scratch(), variables } = {}) {
  const env = installedEnvironment(variables);
  const blocks = readFileSync(join(projectRoot, page), "utf8").match(/(?<=^```console\n).*?(?=^```)/gms);
  for (const example of blocks.join("").split(/^\$ /m).slice(1)) {
    const [typed] = /^.*\n(> .*\n)*/.exec(example);
    const { status, stdout, stderr } = await runAsync("sh", ["-c", typed.replace(/^> /gm, "")], { cwd, env });
    assert.equal(status, 0, `${typed}${stdout}${stderr}`);
    assert.match(stdout + stderr, patternOf(example.slice(typed.length)), `${typed}${stdout}${stderr}`);
  }
  return { cwd, env };
}
