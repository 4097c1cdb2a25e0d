import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { cliPath, run, swishE, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";

export const CONFIG = `MetaNames author swishtitle
MetaNameAlias author writer
PropertyNames author
PropertyNamesNumeric price
PropertyNamesDate born
StoreDescription HTML* <body> 100
PropertyNameAlias author who
DefaultContents HTML*
IgnoreWords of the
IndexName Orchard
IndexDescription What grows
IndexAdmin The gardener
IndexPointer Behind the house
`;

function page(path, modified, title, meta, body) {
  const tags = Object.entries(meta).map(([name, content]) => `<meta name="${name}" content="${content}">`);
  const head = `${title && `<title>${title}</title>`}${tags.join("")}`;
  return { path, headers: { "Last-Mtime": modified }, body: `<html><head>${head}</head><body>${body}</body></html>` };
}

export const ORCHARD = [
  page("fruit/a.html", 1e9, 'Apple "pie"', { author: "Ann", price: 12, born: 1.1e9 }, "<h1>apple</h1> the banana"),
  page("fruit/b.html", 1.2e9, "", { author: "bob", price: 3 }, "banana <b>avocado</b> of june"),
  page("nuts/c.html", 1.3e9, "Cashew", { author: "Cy", price: 250, born: 9e8 }, "banana cashew and apple"),
];
export const MARKET = [page("market/d.html", 1.4e9, "Dates", {}, "the banana date")];

/** Builds `index` in `folder` with `program`, which is `swishStream` or `swishE`. */
export function build(program, folder, index, documents, args = []) {
  const result = program(["-S", "prog", "-i", "stdin", "-f", index, "-v0", ...args], {
    cwd: folder,
    input: progStream(documents),
  });
  assert.equal(result.status, 0, result.stdout + result.stderr);
}

/** A folder with the indexes `orchard`, which has fields and properties, and `market`, which has none. */
export function indexedFolder(program = swishStream) {
  const folder = scratch({ "swish.conf": CONFIG, "counted.conf": "IgnoreTotalWordCountWhenRanking no\n" });
  build(program, folder, "orchard", ORCHARD, ["-c", "swish.conf"]);
  build(program, folder, "market", MARKET, ["-c", "counted.conf"]);
  return folder;
}

/** Gives a function that asserts that we and Swish-e print the same, times aside, and exit alike. */
export function besideSwishE() {
  let folders;
  return (args, { env, tidy = (text) => text } = {}) => {
    folders ??= [indexedFolder(swishStream), indexedFolder(swishE)];
    const [ours, theirs] = [swishStream, swishE].map((program, place) => {
      const { status, stdout } = program(args, { cwd: folders[place], env: { PATH: process.env.PATH, ...env } });
      return { status, stdout: tidy(stdout.replace(/^(# (Search time|Run time|Indexed on):).*/gm, "$1")) };
    });
    assert.deepEqual(ours, theirs);
  };
}

/** Runs the command through a link of another name. */
export function calledAs(name, args, options) {
  const link = join(scratch(), name);
  symlinkSync(cliPath, link);
  return run(link, args, options);
}

/** Runs a shell command in which `swish` is our command. */
export function shell(command, options) {
  return run("bash", ["-c", `swish() { "$0" "$@"; }; ${command}`, cliPath], options);
}
