// What an index must do wherever it lives. The file, OpenSearch, PostgreSQL and Sphinx all run these tests.
import assert from "node:assert/strict";
import { utimesSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { buildIndex, openIndex, updateIndex } from "../../dist/src/index.js";
import { eventually, serve } from "../server/serving.js";
import { swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";
import {
  DIRECTIVES,
  LONG_WORD,
  MANUAL,
  MANUAL_QUERIES,
  ODD_PATH,
  page,
  randomFrom,
  randomOptions,
  randomPage,
  randomPath,
  randomQuery,
  SITE,
} from "./documents.js";

const BY_PATH = { sort: [{ property: "swishdocpath" }], limit: Infinity };
const [GREEN, BLACK, CLAY, COFFEE, RUSSIAN, LONG, DEEP] = SITE.map(({ path }) => path);
const SEEDS = Number(process.env.CONTRACT_SEEDS ?? 1);

export function build(location, documents = SITE, options = {}) {
  return buildIndex(location, documents, { directives: DIRECTIVES, jobs: 1, ...options });
}

export async function using(locations, work) {
  const index = await openIndex(locations);
  try {
    return await work(index);
  } finally {
    await index.close();
  }
}

async function pathsOf(index, query, options = BY_PATH) {
  return (await index.search(query, options)).hits.map(({ path }) => path);
}

export function found(location, query, options) {
  return using(location, (index) => pathsOf(index, query, options));
}

export function streamOf(documents) {
  const headersOf = (modified) => ({ "Document-Type": "HTML*", "Last-Mtime": modified / 1000 });
  return progStream(documents.map(({ path, body, modified }) => ({ path, body, headers: headersOf(modified) })));
}

function command(args, options) {
  const { status, stdout, stderr } = swishStream(args, options);
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}

export async function assertSameAnswers(index, file, random, count) {
  const facts = ({ headers: [{ documents, words, occurrences }] }) => ({ documents, words, occurrences });
  assert.deepEqual(facts(index), facts(file));
  assert.deepEqual(await index.words(), await file.words());
  assert.deepEqual(await index.complete("ca"), await file.complete("ca"));
  const plain = ({ total, facets, hits }) => ({ total, facets, hits: hits.map(({ properties }) => properties) });
  for (let turn = 0; turn < count; turn++) {
    const [query, options] = [randomQuery(random), randomOptions(random)];
    const answers = await Promise.all([index, file].map(async (each) => plain(await each.search(query, options))));
    assert.deepEqual(answers[0], answers[1], `${query} ${JSON.stringify(options)}`);
  }
}

/** `location()` names an index that does not exist when the first test starts. `refuses` lists what it cannot do. */
export function contract(location, { refuses = [], ...conditions } = {}) {
  const it = (name, work) => test(name, conditions, work);

  it("an index that was never built is missing", async () => {
    await assert.rejects(openIndex(location()), { code: "index-missing" });
  });

  it("-M moves an index file in, and will not overwrite", async () => {
    const file = join(scratch(), "site.index");
    await build(file);
    command(["-M", file, location()]);
    assert.deepEqual(await found(location(), '"hot water"'), [BLACK]);
    assert.match(swishStream(["-M", file, location()]).stdout, /^err: .*already exists/m);
  });

  it("finds words, fields, phrases and wildcards", () =>
    using(location(), async (index) => {
      const expected = {
        "water not milk": [GREEN, CLAY],
        "teapot or coffee": [COFFEE, CLAY],
        "not (water or sand or select)": [LONG, RUSSIAN],
        "author=ann": [GREEN, CLAY],
        "swishtitle=tea": [BLACK, GREEN],
        ann: [],
        '"water hot"': [CLAY],
        '"leaves green"': [],
        '"wants c* water"': [GREEN],
        "tea*": [BLACK, GREEN, CLAY],
        "c?ol": [GREEN],
        "cofee~": [COFFEE],
        "water near2 milk": [COFFEE, BLACK],
        "water near1 milk": [COFFEE],
        "ЗЕЛЁН*": [RUSSIAN],
        京都: [RUSSIAN],
        気: [RUSSIAN],
        "\u{10437}*": [RUSSIAN],
        [LONG_WORD]: [LONG],
        [LONG_WORD.slice(0, -1)]: [],
        [`${LONG_WORD}e*`]: [LONG],
        [`${LONG_WORD}x*`]: [],
        '"stone sand dune far"': [DEEP],
        '"stone dune"': [],
        '"inland far"': [],
      };
      for (const [query, paths] of Object.entries(expected))
        assert.deepEqual(await pathsOf(index, query), paths, query);
      assert.deepEqual(await pathsOf(index, "+water -milk teapot", { syntax: "simple" }), [CLAY, GREEN]);
    }));

  it("ranks, sorts, limits, pages and counts", () =>
    using(location(), async (index) => {
      const { hits } = await index.search("clay or milk or hot");
      assert.deepEqual([hits[0].path, hits[0].rank, hits.at(-1).path], [CLAY, 1000, COFFEE]);
      assert.deepEqual(await pathsOf(index, "cool or author=bob", {}), [BLACK, GREEN]);
      const water = (options) => pathsOf(index, "water", options);
      assert.deepEqual(await water({ sort: [{ property: "price" }] }), [COFFEE, BLACK, GREEN, CLAY]);
      const sort = [{ property: "author" }, { property: "swishlastmodified", descending: true }];
      assert.deepEqual(await water({ sort }), [CLAY, GREEN, BLACK, COFFEE]);
      assert.deepEqual(await water({ sort, offset: 1, limit: 2 }), [GREEN, BLACK]);
      assert.deepEqual(await water({ sort, ranges: [{ property: "price", from: -2, to: 4.5 }] }), [GREEN, BLACK]);
      assert.deepEqual(await water({ sort, ranges: [{ property: "author", from: "B", to: "c" }] }), [BLACK]);
      const { total, facets } = await index.search("water", { limit: 0, facets: ["swishfolder"] });
      assert.deepEqual([total, facets], [4, { swishfolder: [{ value: "tea/", count: 3 }] }]);
    }));

  it("keeps paths and properties as they are, and offers snippets and suggestions", () =>
    using(location(), async (index) => {
      const { title, properties } = await index.document(ODD_PATH);
      assert.deepEqual([title, properties.author], [`O'Brien \\ "quoted" \u{1f375}`, "x'); DROP TABLE y; --"]);
      assert.deepEqual(await pathsOf(index, "select", { pathPrefix: ODD_PATH }), [ODD_PATH]);
      assert.equal(await index.document("' OR 1=1"), undefined);
      const [{ snippet }] = (await index.search("teapot", { snippets: true })).hits;
      assert.match(snippet.map(({ text, match }) => (match ? `[${text}]` : text)).join(""), /clay \[teapot\] keeps/);
      assert.equal((await index.search("taepot", { suggest: true })).suggestion, "teapot");
      await assert.rejects(index.search("w*", { wildcardLimit: 1 }), { code: "query-too-costly" });
    }));

  it("answers as a file does, or refuses by name", async () => {
    const check = async (feature, query, options, paths, name) => {
      if (!refuses.includes(feature)) return assert.deepEqual(await found(location(), query, options), paths);
      await assert.rejects(found(location(), query, options), { code: "unsupported", message: name });
    };
    await check("context", "tea or leaves", { context: ["heading"] }, [GREEN], /context/);
    await check(
      "context",
      '"green tea" near2 tea or teapot',
      { ...BY_PATH, context: ["title", "emphasis"] },
      [GREEN, CLAY],
      /context/,
    );
    await check("body context", '"black tea"', { context: ["body"] }, [BLACK], /context/);
    await check("near chains", "hot near1 water near3 milk", {}, [BLACK], /chain of near/);
    await check("near chains", "hot near1 (water not milk)", {}, [CLAY], /near beside a group/);
    await check("explain", "teapot", { explain: true }, [CLAY], /cannot be explained/);
    await check("inexact totals", "clay or milk", { exactTotal: false, limit: 1 }, [CLAY]);
    await check("many sort keys", "teapot", { sort: Array(5).fill({ property: "price" }) }, [CLAY], /more than 4 keys/);
    await check("wide near", "sand near5000 inland", {}, [DEEP], /smaller near/);
    await build(location(), [page("a", "", "mister smith"), page("b", "", "smith mister")], {
      directives: "FuzzyIndexingMode DoubleMetaphone",
    });
    assert.deepEqual(await found(location(), "schmidt"), ["a", "b"]);
    await check("shared positions", '"mister schmidt"', {}, ["a"], /DoubleMetaphone/);
  });

  it("keeps lists apart in facets, fields and limits", async () => {
    const tags = [["deck gear", "Sale"], ["light", "Sale"], ["O", "x O"], undefined];
    const records = tags.map((list, number) => ({ path: String(number), fields: { name: "rope", tags: list } }));
    await buildIndex(location(), records, { fields: { name: "text", tags: "keywords" } });
    await using(location(), async (index) => {
      assert.deepEqual((await index.search("rope", { facets: ["tags"] })).facets.tags[0], { value: "Sale", count: 2 });
      assert.deepEqual(await pathsOf(index, 'tags="deck gear" not tags="gear sale"'), ["0"]);
      const within = (from, to) => pathsOf(index, "rope", { ...BY_PATH, ranges: [{ property: "tags", from, to }] });
      if (refuses.includes("list ranges"))
        return assert.rejects(within("a", "b"), { code: "unsupported", message: /list/ });
      const answers = [
        await within("Sale", "Sale"),
        await within("e", "m"),
        await within("x O"),
        await within(undefined, "P"),
      ];
      assert.deepEqual(answers, [["0", "1"], ["1"], ["2"], ["2", "3"]]);
    });
  });

  it("keeps the members of a mailbox, and drops those that it has lost", async () => {
    const mailbox = (day, ...subjects) => ({
      path: "box.mbox",
      modified: new Date(Date.UTC(2020, 0, day)),
      body: subjects
        .map(
          (subject) =>
            `From ann@example.org Wed Jan  1 00:00:00 2020\nFrom: ann@example.org\nSubject: ${subject}\n\nAbout ${subject} and water\n\n`,
        )
        .join(""),
    });
    const directives = "ConvertDocuments yes";
    await buildIndex(location(), [mailbox(1, "tea", "coffee")], { directives });
    assert.deepEqual(await found(location(), "water"), ["box.mbox!/1", "box.mbox!/2"]);
    await buildIndex(location(), [mailbox(2, "juice")], { directives, mode: "update" });
    assert.deepEqual(
      [await found(location(), "water"), await found(location(), "tea or coffee")],
      [["box.mbox!/1"], []],
    );
  });

  it("answers under the preset as a file does", async () => {
    const file = join(scratch(), "preset.index");
    for (const each of [file, location()]) {
      await buildIndex(each, [...MANUAL.slice(1), page(MANUAL[0].path, "Draft", "harbours")], { preset: "site" });
      await buildIndex(each, MANUAL.slice(0, 1), { mode: "update" });
    }
    const answerOf = async (index, query) => {
      const { total, hits, suggestion } = await index.search(query, {
        snippets: true,
        suggest: true,
        matchedWords: true,
      });
      const shown = hits.map(({ path, snippet, section, matchedWords }) => ({ path, snippet, section, matchedWords }));
      return { total, suggestion, first: hits[0]?.path, hits: shown.sort((a, b) => a.path.localeCompare(b.path)) };
    };
    await using(location(), (index) =>
      using(file, async (model) => {
        for (const [query, first, feature] of MANUAL_QUERIES) {
          const expected = await answerOf(model, query);
          assert.equal(expected.first, first, query);
          if (refuses.includes(feature))
            await assert.rejects(index.search(query), { code: "unsupported", message: /CompoundWords/ }, query);
          else assert.deepEqual(await answerOf(index, query), expected, query);
        }
        assert.deepEqual(await index.complete("ha"), await model.complete("ha"));
        const narrowed = async (each) => {
          const { hits, facets } = await each.search("", { contains: { swishtitle: "ide" }, facets: ["swishfolder"] });
          return [hits.map(({ path }) => path), facets];
        };
        assert.deepEqual(await narrowed(index), await narrowed(model));
      }),
    );
  });

  it("holds back a run that would remove too much", async () => {
    await build(location());
    const few = SITE.slice(0, 2);
    await assert.rejects(build(location(), few, { mode: "sync" }), { code: "too-many-removals" });
    await assert.rejects(build(location(), few, { maxRemovals: "25%" }), { code: "too-many-removals" });
    assert.equal((await found(location(), "water")).length, 4);
  });

  it("keeps punctuation in words, stop words and IgnoreLimit", async () => {
    const directives = "WordCharacters abcdefghijklmnopqrstuvwxyz'|:&!@-\nIgnoreLimit 100 2\nIgnoreWords of";
    const documents = [page("a", "", "the o'clock a|b:c x&!y @body end of road"), page("b", "", "the b")];
    assert.deepEqual((await build(location(), documents, { directives })).frequentWords, ["the"]);
    await buildIndex(location(), [page("c", "", "the lane"), page("d", "", "the lane")], { mode: "update" });
    await using(location(), async (index) => {
      for (const query of ["o'clock", "a|b:*", "x&!y", '"@body end of road"']) {
        assert.deepEqual(await pathsOf(index, query), ["a"], query);
      }
      assert.deepEqual(await pathsOf(index, "the lane"), ["c", "d"]);
      assert.deepEqual(index.headers[0].stopWords, ["of", "the"]);
    });
  });

  it("the command builds, searches, and takes -u, -N, -r and --sync", async () => {
    const folder = scratch({ "site.conf": DIRECTIVES, stamp: "" });
    const index = (documents, ...flags) =>
      command(["-S", "prog", "-i", "stdin", "-f", location(), ...flags], { input: streamOf(documents), cwd: folder });
    index(SITE, "-c", "site.conf");
    const limited = ["-L", "price", "-5", "10", "-s", "price", "desc", "-b", "2", "-m", "1", "-x", "%p <price>\\n"];
    assert.match(command(["-f", location(), "-w", "water", ...limited]), /hits: 2\n.*\ntea\/black.html -2\n\.\n$/s);

    utimesSync(join(folder, "stamp"), SITE[4].modified, SITE[4].modified);
    const [juice, old] = [page(GREEN, "Juice", "juice", { day: 20 }), page("old.html", "Old", "juice")];
    index([juice, old], "-u", "-N", "stamp");
    index([SITE[3]], "-r");
    assert.deepEqual(await found(location(), "juice"), [GREEN]);
    assert.deepEqual(await found(location(), "water"), [BLACK, CLAY]);
    const summary = JSON.parse(index([juice, old, ...SITE.slice(2, 7)], "--sync", "--json"));
    const { added, updated, unchanged, removed, documents } = summary;
    assert.deepEqual([added, updated, unchanged, removed, documents], [2, 0, 5, 2, 7]);
    assert.deepEqual(await found(location(), "water"), [COFFEE, CLAY]);
  });

  it("a run shows whole or not at all, and keeps a second writer out", async () => {
    await build(location());
    const update = await updateIndex(location());
    await update.add(page("new.html", "New", "water"));
    assert.equal(await update.removeMatching("milk"), 2);
    await assert.rejects(build(location()), { code: "index-locked", message: new RegExp(`process ${process.pid}`) });
    await using(location(), async (index) => {
      assert.deepEqual(await pathsOf(index, "water"), [COFFEE, BLACK, GREEN, CLAY]);
      assert.equal(await index.hasChanged(), false);
      await update.commit();
      assert.equal(await index.hasChanged(), true);
    });
    async function* failing() {
      yield page("lost.html", "Lost", "water");
      throw new Error("the source broke");
    }
    await assert.rejects(build(location(), failing()), /the source broke/);
    assert.deepEqual(await found(location(), "water"), ["new.html", GREEN, CLAY]);
  });

  it("is searched together with a file", async () => {
    const file = join(scratch(), "other.index");
    await build(file, [page("other.html", "Other", "water", { price: 10 })]);
    const paths = await found([location(), file], "water", { sort: [{ property: "price", descending: true }] });
    assert.deepEqual(paths, [CLAY, "other.html", GREEN, "new.html"]);
  });

  it("serve searches it and follows a rebuild with other word rules", async (t) => {
    await build(location());
    const server = await serve(["-f", location(), "--threads", "1", "--time-limit", "60000"]);
    t.after(() => server.stop());
    assert.match((await server.request("/?q=teapot")).body, /<mark>teapot<\/mark>/);
    assert.equal((await server.search({ q: "keeping" })).total, 0);
    await build(location(), SITE, { directives: "FuzzyIndexingMode Stemming_en2" });
    await eventually(async () => {
      const { status, json } = await server.request("/api/search?q=keeping");
      assert.equal(status, 200, server.output());
      return json.total === 1;
    });
    assert.equal(await server.stop(), 0);
  });

  it("browses, finds substrings and lists matched words", async () => {
    await build(location());
    await using(location(), async (index) => {
      assert.deepEqual(await pathsOf(index, "", { browse: true, pathPrefix: "tea/" }), [BLACK, GREEN, CLAY]);
      assert.deepEqual(await pathsOf(index, "water", { ...BY_PATH, contains: { swishtitle: "K TE" } }), [BLACK]);
      const { hits } = await index.search("hot | milk", { ...BY_PATH, syntax: "advanced", matchedWords: true });
      assert.deepEqual(
        hits.map(({ matchedWords }) => matchedWords),
        [["milk"], ["hot", "milk"], ["hot"]],
      );
    });
  });

  it("answers random queries as a new file does, through random changes", async () => {
    for (let seed = 1; seed <= SEEDS; seed++) {
      const random = randomFrom(seed);
      const model = new Map([["site/first.html", randomPage(random, "site/first.html")]]);
      const file = join(scratch(), "model.index");
      await build(location(), model.values());
      for (let round = 1; round <= 3; round++) {
        const update = await updateIndex(location());
        for (let step = 0; step < 50; step++) {
          const path = randomPath(random);
          if (round === 2 && step === 5) {
            await update.clear();
            model.clear();
          } else if (random.below(4) === 0) {
            await update.remove(path);
            model.delete(path);
          } else {
            model.set(path, randomPage(random, path));
            await update.add(model.get(path));
          }
        }
        assert.equal((await update.commit()).documents, model.size);
        await build(file, model.values());
        await using(location(), (index) => using(file, (fresh) => assertSameAnswers(index, fresh, random, 40)));
      }
    }
  });
}
