import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { projectRoot } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { fail, found, serveFiles, succeed } from "./support.js";

function directivesOf(folder, name = "swish.conf") {
  return readFileSync(join(folder, name), "utf8")
    .split("\n")
    .filter((line) => /^\w/.test(line));
}

test("init fits a configuration to a public_html, which then builds from any folder", () => {
  const site = "public html+";
  const files = {
    "index.html":
      '<html lang="fr-CA"><title>Le "port"\nFileFilter .html false</title><meta name=author content=Zoé>Les bateaux',
    "draft.html": '<html lang=fr><meta name="robots" content="noindex"><meta name="viewport" content="x">bateaux',
    "index.html~": "bateaux",
    "notes.nfo": "a <boat> here",
    "budget.docx": readFileSync(join(projectRoot, "examples/documents/files/budget.docx")),
    "DESCRIBE.TXT": "notes.nfo Quelques notes",
    README: "Read me",
    "logo.png": Buffer.from("\x89PNG\0\0\0", "latin1"),
    "site.js": "bateaux()",
    "node_modules/x/index.html": "bateaux",
  };
  const folder = realpathSync(
    scratch(Object.fromEntries(Object.entries(files).map(([name, body]) => [`${site}/${name}`, body]))),
  );
  assert.match(
    succeed(folder, ["init", site]),
    /Looked at 9 files: 2 \.html.*Wrote swish\.conf.*swish-stream -c swish\.conf/s,
  );
  assert.deepEqual(directivesOf(folder), [
    `IndexDir "${folder}/${site}"`,
    `IndexFile ${folder}/index.swish-e`,
    'IndexName "Le \\"port\\" FileFilter .html false"',
    "IndexOnly .html .docx .nfo",
    "FileMatch filename regex /^[^.~]+$/",
    "FileRules dirname contains /(node_modules)$",
    "IndexContents TXT* .nfo",
    "MaxRemovals 25%",
    "Preset site",
    "obeyRobotsNoIndex yes",
    "MetaNames author",
    "PropertyNames author",
    "Summarize yes",
    "DescribeFile DESCRIBE.TXT",
  ]);
  const config = join(folder, "swish.conf");
  writeFileSync(config, readFileSync(config, "utf8").replace("# ReplaceRules", "ReplaceRules"));
  succeed(scratch(), ["-c", config]);
  const urls = ["README", "budget.docx", "index.html", "notes.nfo"].map((name) => `https://example.org/${name}`);
  assert.deepEqual(found(folder, "index.swish-e", "read budget bateau boat"), urls);
  assert.deepEqual(found(folder, "index.swish-e", "author:zoé boat", "%d"), ["Les bateaux", "Quelques notes"]);
});

test("init writes nothing that it has no reason for, and replaces no file unasked", () => {
  const folder = scratch({ "d/a.txt": "text", "swish.conf": "# Mine" });
  assert.match(fail(folder, ["init", "d"]), /'swish\.conf' exists/);
  assert.deepEqual(directivesOf(folder), []);
  succeed(folder, ["init", "--force", "-f", "x", "d"]);
  assert.deepEqual(directivesOf(folder).slice(2), ["MaxRemovals 25%", "Preset site", "Summarize yes"]);
  mkdirSync(join(folder, "empty"));
  assert.match(fail(folder, ["init", "empty", "-c", "new"]), /Found no documents in 'empty'/);
  assert.match(fail(folder, ["init", "absent", "-c", "new"]), /'absent' is no folder/);
  assert.match(fail(folder, ["init", "d", "-m", "3"]), /'-m' cannot be used with init/);
  assert.ok(!existsSync(join(folder, "new")));
});

test("init samples a site, and keeps a password private", async (context) => {
  const pages = Array.from({ length: 30 }, (_, number) => [`${number}.html`, `<html lang=de>Häuser ${number}`]);
  const links = pages.map(([name]) => `<a href="${name}">x</a>`).join("");
  const url = await serveFiles(context, {
    "index.html": `<html lang=de><title>Hafen</title>${links}`,
    ...Object.fromEntries(pages),
  });
  const folder = scratch();
  const printed = succeed(folder, ["init", url.replace("//", "//ann:hunter2@"), "-c", "site.conf"]);
  assert.match(printed, /the first 20 files.*only you can read.*swish-stream -c site\.conf -S http/s);
  assert.doesNotMatch(printed, /hunter2/);
  assert.equal(statSync(join(folder, "site.conf")).mode & 0o077, 0);
  assert.ok(directivesOf(folder, "site.conf").includes("IndexName Hafen"));
  writeFileSync(join(folder, "quick.conf"), "Delay 0");
  succeed(folder, ["-c", "site.conf", "quick.conf", "-S", "http"]);
  assert.deepEqual(found(folder, "index.swish-e", "+haus +29"), [`${url}29.html`]);
  assert.match(fail(folder, ["init", `${url}absent`]), /404/);
});
