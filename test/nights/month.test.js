// A month of nights through the real pipe, with faults. After each night the index is held against the site:
// if a document could be found last night and cannot be found this morning, either it is gone or the run said so.
// FUZZ_SEED plays another month.
import assert from "node:assert/strict";
import { chmodSync, existsSync, readFileSync, rmSync } from "node:fs";
import { test } from "node:test";
import { openIndex } from "../../dist/src/index.js";
import { typed } from "../spider/site.js";
import { Site } from "../storage/site.js";
import { fuzzing } from "../support/fuzz.js";
import { producerPath, runAsync } from "../support/producers.js";
import { cliPath, needs } from "../support/programs.js";
import { ChangingSite, seededRandom } from "./changing-site.js";

const NIGHTS = 30;
const CONFIG = "FileFilter .doc ./doc2text %p\nIndexContents TXT* .doc\n";
const FILTER = '#!/bin/sh\nif [ -e broken ]; then echo "cannot load a library" >&2; else exec catdoc "$1"; fi\n';
/** Each end notes its process number, so that a fault can kill it. */
const PIPE = `
  sh -c 'echo $$ > spider.pid; exec "$SPIDER" --quiet --retries 0 --concurrency 1 --state state "$URL"' |
  sh -c 'echo $$ > indexer.pid; exec "$INDEXER" -S prog -i stdin -f index --json -v 0 $FLAGS'`;
const NIGHTLY = "-c conf --sync --max-removals 25%";

const answering = (path, page) => (url) => (url === path ? page : undefined);
const maintenance = (url) => (url === "/robots.txt" ? undefined : "<title>Back soon</title>");

/** Kills one end of the pipe as a page is asked for, late enough that some documents have gone through. */
function killing(end, site, folder) {
  const path = [...site.documents.keys()].findLast((each) => each.startsWith("/papers/"));
  site.interfere = (url) => {
    if (url === path) process.kill(Number(readFileSync(folder.path(`${end}.pid`), "utf8")), "SIGKILL");
  };
}

/**
 * Each fault sets up its night, and returns what is expected of it: the run is `refused`, or it `says` something.
 * `stale` tells which documents may then lack their latest version, and `failed` is one that the report must name.
 */
const FAULTS = {
  "the spider is killed": (site, folder) => {
    killing("spider", site, folder);
    return { refused: /end mark is missing/ };
  },
  "the indexer is killed": (site, folder) => {
    killing("indexer", site, folder);
    return { refused: /^$/ };
  },
  "a maintenance page meets a sync": (site) => {
    site.interfere = maintenance;
    return { refused: /too-many-removals/ };
  },
  "a maintenance page meets a rebuild with a limit": (site) => {
    site.interfere = maintenance;
    return { flags: "-c conf --convert --max-removals 25%", refused: /too-many-removals/ };
  },
  "a maintenance page meets an old script": (site) => {
    site.interfere = maintenance;
    return {
      flags: "-c conf --convert",
      says: /held \d+ documents and now holds \d+/,
      loses: true,
      stale: () => true,
    };
  },
  "a section is missing": (site) => {
    site.interfere = answering("/papers/", { status: 404 });
    return { flags: `${NIGHTLY} --strict`, refused: /too-many-removals/ };
  },
  "a refused night is followed by an outage": (site) => {
    site.interfere = answering("/papers/", { status: 404 });
    return { refused: /too-many-removals/ };
  },
  "the site is down": (site) => {
    site.interfere = () => ({ status: 503 });
    return { says: /503/, stale: () => true };
  },
  "a page fails": (site) => {
    const path = site.edit(site.pick());
    site.interfere = answering(path, { status: 500 });
    return { says: new RegExp(`${path}: .*500`), stale: (each) => each === path };
  },
  ...Object.fromEntries(
    Object.entries({
      empty: () => typed("application/xml", ""),
      HTML: () => "<title>Not found</title>",
      "cut short": (site) => typed("application/xml", site.sitemap().slice(0, 200)),
    }).map(([how, pageOf]) => [
      `the sitemap is ${how}`,
      (site) => {
        site.interfere = answering("/sitemap.xml", pageOf(site));
        return { says: /sitemap\.xml/, stale: (path) => path.startsWith("/unlinked/") };
      },
    ]),
  ),
  "the filter prints only to stderr": (site, folder) => {
    folder.save("broken", "");
    return {
      says: /cannot load a library/,
      failed: site.edit(site.pick(".doc")),
      stale: (path) => path.endsWith(".doc"),
    };
  },
  "a PDF is cut short": (site) => {
    const path = site.pick(".pdf");
    site.interfere = answering(path, typed("application/pdf", "%PDF-1.4\n1 0 obj\n<</Ty"));
    return { says: /Skipped/, failed: path, stale: (each) => each === path };
  },
  "a page is huge": (site) => {
    const path = site.pick(".html");
    site.interfere = answering(path, "1,".repeat(5e6));
    return { flags: `${NIGHTLY} --memory 64`, says: /limit of 64 MB/, failed: path, stale: (each) => each === path };
  },
  "the configuration is forgotten": () => ({ flags: "--sync --max-removals 25%", says: /filter for \.doc/ }),
  "the configuration changes": (_, folder) => {
    folder.save("conf", `${CONFIG}PropertyNames author\n`);
    return { indexesAll: true };
  },
};

/** The faults in a seeded order, each after a quiet night or another fault, and a quiet night after a loss. */
function planMonth(random) {
  const names = Object.keys(FAULTS).filter((name) => name !== "the site is down");
  const spells = names.map((name) => {
    if (name.includes("followed by an outage")) return [name, "the site is down", "quiet"];
    return /maintenance|killed|forgotten|changes/.test(name) ? [name, "quiet"] : [name];
  });
  while (spells.flat().length < NIGHTS - 1) spells.push(["quiet"]);
  const shuffled = spells.map((spell) => [random(1e6), spell]).sort(([a], [b]) => a - b);
  return [...shuffled.flatMap(([, spell]) => spell), "quiet"];
}

/** For each path in the index, the word of the version that it holds, or "" for a page that has none. */
async function contentsOf(location, origin) {
  const index = await openIndex(location);
  const pathsOf = async (query) =>
    (await index.search(query, { browse: true, limit: Infinity })).hits.map(({ path }) => path.replace(origin, ""));
  const contents = new Map((await pathsOf("")).map((path) => [path, ""]));
  for (const word of await index.words("zq")) for (const path of await pathsOf(word)) contents.set(path, word);
  await index.close();
  return contents;
}

function checkMorning({ before, after, summary, stderr }, site, { says, loses, stale, failed, indexesAll }) {
  const named = (list) => summary.report[list].map(({ path }) => path.replace(site.origin, ""));
  if (says) assert.match(stderr, says);
  else assert.equal(stderr, "");
  const missing = [...before.keys()].filter((path) => !after.has(path));
  assert.deepEqual(named("removed"), missing.sort());
  if (failed) assert.ok(named("failed").includes(failed));
  if (indexesAll) assert.equal(summary.unchanged, 0);
  for (const [path, { word }] of site.documents) {
    if (!stale?.(path)) assert.equal(after.get(path), word, path);
    else if (before.get(path) && !loses) assert.ok(after.get(path), `${path} is lost`);
  }
  if (!stale) assert.equal([...after.values()].filter(Boolean).length, site.documents.size);
}

const PROGRAMS = { skip: needs("pdftotext", "poppler-utils").skip || needs("catdoc").skip };
test("no night of a bad month loses a document in silence", PROGRAMS, async (t) => {
  const random = seededRandom(fuzzing(1).seed);
  const site = await ChangingSite.start(t, random);
  const folder = new Site({ conf: CONFIG, doc2text: FILTER });
  chmodSync(folder.path("doc2text"), 0o755);
  const programs = { SPIDER: producerPath("spider"), INDEXER: cliPath, URL: `${site.origin}/` };
  let before = new Map();

  async function playNight(expected) {
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...programs, FLAGS: expected.flags ?? NIGHTLY };
    const { status, stdout, stderr } = await runAsync("sh", ["-c", PIPE], { cwd: folder.cwd, env });
    site.interfere = () => undefined;
    for (const name of ["broken", "spider.pid", "indexer.pid"]) rmSync(folder.path(name), { force: true });
    const after = await contentsOf(folder.path("index"), site.origin);
    if (status === 0) {
      assert.equal(expected.refused, undefined, stderr);
      checkMorning({ before, after, summary: JSON.parse(stdout), stderr }, site, expected);
    } else {
      assert.match(String(stdout), expected.refused ?? /must not fail/);
      assert.deepEqual(after, before);
    }
    before = after;
  }

  // Only the first night asks for the converters.
  await playNight({ flags: `${NIGHTLY} --convert` });
  for (const [night, name] of planMonth(random).entries()) {
    await t.test(`night ${night + 1}: ${name}`, () => {
      site.passDay();
      return playNight(FAULTS[name]?.(site, folder) ?? {});
    });
  }
  assert.ok(!existsSync(folder.path(".index.lock")));
});
