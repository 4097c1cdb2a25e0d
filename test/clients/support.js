import { join } from "node:path";
import { build } from "../cli/support.js";
import { projectRoot, run, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

export const PERL_FOLDER = join(projectRoot, "perl");

const CONFIGURATIONS = {
  "main.conf": `IndexName Sky
DefaultContents HTML2
MetaNames author swishtitle swishdocpath
MetaNameAlias author writer
PropertyNames author
PropertyNamesNumeric price
PropertyNamesDate born
StoreDescription HTML2 <body>
PropertyNameAlias author by
IgnoreWords the and a
FuzzyIndexingMode Stemming_en1
`,
  "plain.conf": "DefaultContents HTML2\nMetaNames swishtitle\nStoreDescription HTML2 <body>\n",
  "sounds.conf": "FuzzyIndexingMode DoubleMetaphone\n",
};

function page(path, title, meta, body) {
  const tags = Object.entries(meta).map(([name, content]) => `<meta name="${name}" content="${content}">`);
  const head = `${title && `<title>${title}</title>`}${tags.join("")}`;
  return { path, headers: { "Last-Mtime": 1e9 }, body: `<html><head>${head}</head><body>${body}</body></html>` };
}

export const SKY = [
  page(
    "a/étoile.html",
    "Caf&eacute; moon",
    { author: "Ren&eacute;", price: 12, born: 1.1e9 },
    "<h1>Running</h1> the moon and the sun, caf&eacute; <b>stars</b>",
  ),
  page("b.html", "Sun", { author: "Bob", price: 5 }, "sun sun runs"),
  page("c.html", "", {}, "moon only"),
  page('d",\\".html', '\\"a","b\\u0041\\', {}, "quoted"),
  ...Array.from({ length: 150 }, (_, number) => page(`e/${1000 + number}.html`, `Page ${number}`, {}, "filler")),
];

/** A folder in which `program` has built the named indexes of `SKY`. */
export function skyFolder(names = ["main"], program = swishStream) {
  const folder = scratch(CONFIGURATIONS);
  for (const name of names) build(program, folder, name, SKY, ["-c", `${name}.conf`]);
  return folder;
}

/** Runs Perl as a web server would: with no PATH, and nothing else but PERL5LIB and `variables`. */
export function perl(args, cwd, variables = {}) {
  return run("/usr/bin/perl", args, {
    cwd,
    encoding: "latin1",
    env: { PERL5LIB: PERL_FOLDER, ...NODE_PATH, ...variables },
  });
}

/** Where Node is in none of the usual places, a web server needs to be told too. */
const NODE_PATH = /^\/usr\/(local\/)?bin\/node$/.test(process.execPath) ? {} : { PATH: join(process.execPath, "..") };
