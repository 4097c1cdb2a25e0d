import assert from "node:assert/strict";
import test from "node:test";
import fc from "fast-check";
import { Parser } from "htmlparser2";
import { feed, hits, produce } from "../support/producers.js";
import { needs, swishE, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");

test("records become fields, in both indexers", needs("swish-e"), async () => {
  const input = jsonLines([
    { id: 1, title: "Knots & <Splices>", author: { name: "Ashley" }, tags: ["rope", "deck"], price: 12, modified: 1e9 },
    { id: 2, title: "Tides", note: "</note><tags>rope</tags>\nPath-Name: x", price: 7, modified: "2020-01-01T00:00Z" },
  ]);
  const { stdout: stream } = await produce("jsonl", ["--prefix", "/books/"], { input });
  const cwd = scratch({ conf: "MetaNames tags author.name swishtitle\nPropertyNamesNumeric price\n" });
  for (const program of [swishE, swishStream]) {
    const { status, stdout, stderr } = feed(cwd, stream, ["-c", "conf"], program);
    assert.equal(status, 0);
    assert.doesNotMatch(stdout + stderr, /warning/i);
    const format = "%p|%t|<price>|<swishlastmodified fmt=/%ld/>";
    for (const query of ["tags=rope", "author.name=ashley", "ashley", "splices", "swishtitle=knots"]) {
      assert.deepEqual(hits(cwd, query, { program, format }), ["/books/1|Knots & <Splices>|12|1000000000"], query);
    }
    assert.deepEqual(hits(cwd, "tides rope", { program, format }), ["/books/2|Tides|7|1577836800"]);
  }
});

test("any name and any text stay inside their element", async () => {
  const unit = fc.constantFrom(..."<>&\"'/]!?-; \naé東😀1", "&amp;", "]]>");
  const pairs = fc.sample(fc.tuple(fc.string({ unit }), fc.string({ unit })), { seed: 6, numRuns: 300 });
  const { documents } = await produce("jsonl", [], {
    input: jsonLines(pairs.map(([name, text]) => ({ id: "x", [` ${name}`]: text }))),
  });
  assert.equal(documents.length, pairs.length);
  documents.forEach(({ body }, index) => {
    const texts = [];
    const handler = { onopentag: () => texts.push(""), ontext: (text) => texts.push((texts.pop() ?? "") + text) };
    new Parser(handler, { xmlMode: true }).end(String(body));
    assert.deepEqual(texts.slice(3), [`${pairs[index][1]}\n\n`]);
  });
});

test("files in other encodings and line endings give the same documents", async () => {
  const text = '{"url":"café","title":"“Été”"}\r\n\r\n{"url":"b"}';
  const wide = Buffer.from(`\ufeff${text}`, "utf16le");
  const files = {
    plain: text,
    marked: `\ufeff${text}`,
    little: wide,
    big: Buffer.from(wide).swap16(),
    windows: Buffer.from(text.replace("“", "\x93").replace("”", "\x94"), "latin1"),
  };
  const { documents } = await produce("jsonl", Object.keys(files), { cwd: scratch(files) });
  assert.match(String(documents[0].body), /“Été”/);
  assert.deepEqual(
    documents,
    Object.keys(files).flatMap(() => documents.slice(0, 2)),
  );
});

test("long ids keep every digit", async () => {
  const input =
    '{"id":1234567890123456781,"a":"\\" 1234567890123456789","b":0.12345678901234567}\n{"id":1234567890123456782}';
  assert.deepEqual((await produce("jsonl", [], { input })).paths, ["1234567890123456781", "1234567890123456782"]);
});

test("a bad line fails the stream, and is named", async () => {
  const cases = [
    ['{"id":', /line 2 of the input is not JSON/],
    ["[1]", /line 2 .* not a JSON object/],
    ['{"name":"x"}', /line 2 .* --path chooses/],
    ['{"id":"a\\nb"}', /no one-line/],
    ['{"id":2,"when":"soon"}', /no valid time in "when"/],
  ];
  for (const [line, message] of cases) {
    const { status, paths, failure } = await produce("jsonl", ["--modified", "when"], { input: `{"id":1}\n${line}\n` });
    assert.deepEqual([status, paths], [1, ["1"]]);
    assert.match(failure, message);
  }
  assert.match((await produce("jsonl", ["missing.jsonl"])).failure, /no such file.*missing\.jsonl/);
});

test("with --records, a list stays a list and a value is no markup", async () => {
  const input = jsonLines([{ id: 7, label: "<b>Knots</b>", tags: ["deck gear", "rope"], price: 12.5, modified: 1e9 }]);
  const { stdout: stream } = await produce("jsonl", ["--records", "--title", "label"], { input });
  const cwd = scratch({ conf: "RecordField label text 2\nRecordField tags keywords\nRecordField price number\n" });
  const { stdout, stderr } = feed(cwd, stream, ["-c", "conf"]);
  assert.doesNotMatch(stdout + stderr, /warning/i);
  const [hit] = JSON.parse(swishStream(["-f", "index", "-w", "knots", "--json"], { cwd }).stdout).hits;
  assert.deepEqual([hit.path, hit.title, hit.modified], ["7", "<b>Knots</b>", "2001-09-09T01:46:40.000Z"]);
  assert.deepEqual([hit.properties.tags, hit.properties.price], [["deck gear", "rope"], 12.5]);
});
