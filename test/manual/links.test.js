// Checks what the manual refers to: its own pages and headings, and the files of the project.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { projectRoot } from "../support/programs.js";

const below = (folder) => readdirSync(join(projectRoot, folder), { recursive: true }).map((name) => join(folder, name));
const PAGES = ["README.md", ...below("docs"), ...below("examples")].filter((path) => path.endsWith(".md"));

const exists = (path) => existsSync(join(projectRoot, path));
const read = (page) => readFileSync(join(projectRoot, page), "utf8");
const proseOf = (page) => read(page).replace(/^```.*?^```/gms, "");
const findAll = (page, pattern) => proseOf(page).match(pattern) ?? [];

/** Each relative link, as the path that it leads to and its anchor. */
function linksOf(page) {
  return findAll(page, /(?<=\]\()(?!https?:)[^)\s]+(?=\))/g).map((link) => {
    const [path, anchor] = link.split("#");
    return { link, target: path ? join(dirname(page), path) : page, anchor };
  });
}

/** As GitHub makes them. */
function anchorsOf(page) {
  const headings = findAll(page, /(?<=^#+ ).*/gm).map((heading) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\p{L}\d _-]/gu, "").replaceAll(" ", "-"));
}

test("every link leads to a file, and to a heading that is there", () => {
  const isSound = ({ target, anchor }) => exists(target) && (!anchor || anchorsOf(target).includes(anchor));
  const broken = PAGES.flatMap((page) =>
    linksOf(page).flatMap((each) => (isSound(each) ? [] : `${page}: ${each.link}`)),
  );
  assert.deepEqual(broken, []);
});

test("the README links to every page of the manual", () => {
  const linked = linksOf("README.md").map(({ target }) => target);
  const unlinked = PAGES.filter((page) => page.startsWith("docs/") && !linked.includes(page));
  assert.deepEqual(unlinked, []);
});

test("every source file that the manual names exists", () => {
  const sources = ["src", "scripts", "test", "bench", "prog-bin", "filters"].flatMap(below);
  const isSource = (name) => sources.some((path) => `/${path}`.endsWith(`/${name.replace(/\/$/, "")}`));
  const namesIn = (page) => findAll(page, /(?<=`)([\w/-]+\.ts|(src|scripts|test)\/[\w/.-]+)(?=`)/g);
  const missing = PAGES.flatMap((page) => namesIn(page).flatMap((name) => (isSource(name) ? [] : `${page}: ${name}`)));
  assert.deepEqual(missing, []);
});

test("every nightly command limits its removals", () => {
  const commands = PAGES.flatMap((page) => read(page).match(/swish-stream [^`\n]*--sync[^`\n]*/g) ?? []);
  assert.ok(commands.length > 5);
  const unlimited = commands.filter((command) => !command.includes("--max-removals"));
  assert.deepEqual(unlimited, []);
});
