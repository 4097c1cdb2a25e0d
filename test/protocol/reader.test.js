import assert from "node:assert/strict";
import { Readable } from "node:stream";
import { test } from "node:test";
import fc from "fast-check";
import { readProgStream, SwishError } from "../../dist/src/index.js";
import { fuzzing } from "../support/fuzz.js";
import { progStream } from "../support/streams.js";

/** Chunks in one buffer that is overwritten between them, as the real readers' are. */
async function* chunksOf(stream, sizes) {
  const bytes = Buffer.from(stream);
  const shared = Buffer.alloc(bytes.length);
  for (let start = 0, turn = 0; start < bytes.length; turn++) {
    const length = bytes.copy(shared, 0, start, start + sizes[turn % sizes.length]);
    yield shared.subarray(0, length);
    shared.fill("#", 0, length);
    start += length;
  }
}

async function read(stream, { sizes = [1 << 30], ...options } = {}) {
  const documents = [];
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  for await (const document of readProgStream(chunksOf(stream, sizes), { onWarning, ...options }))
    documents.push(document);
  return { documents, warnings };
}

const GOOD = "Path-Name: good\nContent-Length: 2\n\nok";

test("takes every header, in any case and order, after LF or CRLF", async () => {
  const headers = [
    "content-length:3",
    'CONTENT-TYPE: Text/HTML; Charset="koi8-r"',
    "last-mtime: 1700000000",
    "Path-Name: \t a b/é:1 ",
    "document-type: xml2",
    "No-Contents: 1",
    "update-mode: UPDATE",
  ];
  for (const lineEnd of ["\n", "\r\n"]) {
    const { documents, warnings } = await read(`\ufeff${headers.join(lineEnd)}${lineEnd}${lineEnd}abc${lineEnd}`);
    assert.deepEqual(warnings, []);
    assert.deepEqual(documents, [
      {
        path: "a b/é:1",
        body: Buffer.from("abc"),
        modified: new Date(1_700_000_000_000),
        type: "xml",
        contentType: "text/html",
        charset: "koi8-r",
        noContents: true,
        updateMode: "update",
      },
    ]);
  }
});

test("Charset outranks the charset of Content-Type, in either order", async () => {
  const type = { "Content-Type": "text/plain; charset=gbk" };
  const orders = [
    { Charset: "big5", ...type },
    { ...type, Charset: "big5" },
  ];
  const { documents } = await read(progStream(orders.map((headers) => ({ path: "a", headers }))));
  assert.deepEqual(
    documents.map(({ charset }) => charset),
    ["big5", "big5"],
  );
});

test("Remove and Keep need no length, and may have a body", async () => {
  const stream = "Path-Name: a\nUpdate-Mode: Remove\n\nUpdate-Mode: Keep\nPath-Name: b\n\n";
  const { documents } = await read(`${stream}Update-Mode: Keep\n${GOOD}`);
  const seen = documents.map(({ path, updateMode, body }) => `${path} ${updateMode} ${body}`);
  assert.deepEqual(seen, ["a remove ", "b keep ", "good keep ok"]);
});

test("reads the rarer spellings of a time, and warns once of those that are none", async () => {
  const times = ["12.7", "-5", "1970-01-01T00:01:00Z", "Thu, 01 Jan 1970 00:02:00 GMT", "", "soon", "9".repeat(15)];
  const { documents, warnings } = await read(
    progStream(times.map((time) => ({ path: "a", headers: { "Last-Mtime": time } }))),
  );
  const milliseconds = documents.map(({ modified }) => modified?.getTime());
  assert.deepEqual(milliseconds, [12_000, -5000, 60_000, 120_000, undefined, undefined, undefined]);
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /Last-Mtime 'soon'/);
});

test("an unknown header warns once", async () => {
  const { documents, warnings } = await read(`X-Content-Length: 9\n${GOOD}x-content-length: 8\n${GOOD}`);
  assert.equal(documents.length, 2);
  assert.deepEqual(warnings, ["Unknown header 'X-Content-Length' is ignored, first in 'good'."]);
});

test("a path that is not UTF-8 is read as Latin-1", async () => {
  const { documents } = await read(Buffer.from("Path-Name: caf\xe9\nContent-Length: 0\n\n", "latin1"));
  assert.equal(documents[0].path, "café");
});

test("a document over the limit is skipped, and the stream goes on", async () => {
  const stream = progStream([
    { path: "big", body: "x".repeat(101) },
    { path: "fits", body: "y".repeat(100) },
  ]);
  const { documents, warnings } = await read(stream, { maxDocumentSize: 100, sizes: [7] });
  assert.deepEqual(
    documents.map(({ path }) => path),
    ["fits"],
  );
  assert.match(warnings.join(), /'big'.* 101 bytes .* 100.*MaxDocumentSize/);
});

test("a body larger than every buffer arrives whole", async () => {
  const body = Buffer.alloc(5_000_000, "0123456789abcdefg");
  const { documents } = await read(progStream([{ path: "big", body }, { path: "next" }]), { sizes: [65_536] });
  assert.ok(documents[0].body.equals(body));
  assert.equal(documents[1].path, "next");
});

const BAD_STREAMS = {
  "no length": [`${GOOD}Path-Name: a\n\nbody`, /byte 37: 'a' has no Content-Length/],
  "no length, and an unknown header": [`${GOOD}Size: 4\nPath-Name: a\n\nbody`, /byte 37: 'a' has no Content-Length/],
  "no path": [`${GOOD}Content-Length: 1\n\nx`, /byte 37: the document after 'good' has no Path-Name/],
  "an empty path": ["Path-Name:\nContent-Length: 1\n\nx", /byte 0: .*Path-Name '' is empty/],
  "a length that is no number": [
    `${GOOD}Content-Length: 1e3\nPath-Name: a\n\nx`,
    /byte 37: in 'a', Content-Length '1e3'/,
  ],
  "a negative length": ["Path-Name: a\nContent-Length: -1\n\n", /in 'a', Content-Length '-1' is not a number/],
  "two lengths": [`Content-Length: 1\n${GOOD}`, /in 'good', Content-Length '2' contradicts/],
  "two paths": [`Path-Name: a\nUpdate-Mode: Remove\n${GOOD}`, /in 'a', Path-Name 'good' is the second/],
  "an unknown type": [`Document-Type: PDF\n${GOOD}`, /in 'good', Document-Type 'PDF' is not TXT/],
  "an unknown mode": [`Update-Mode: Delete\n${GOOD}`, /Update-Mode 'Delete' is not Index/],
  "a short body": ["Path-Name: a\nContent-Length: 9\n\nabc", /byte 35: the body of 'a' is short.* 3 of its 9 bytes/],
  "a body that runs over": [`${GOOD} then\n${GOOD}`, /byte 37: the body of 'good' does not end.* of 2: 'then'/],
  "a last body that runs over": [`${GOOD}ay`, /byte 37: the body of 'good' does not end/],
  "a body that runs into a header": [`${GOOD}ayLast-Mtime: 1\n${GOOD}`, /the body of 'good' does not end/],
  "a surplus that looks like a header": [`${GOOD}color: red\n\n${GOOD}`, /the body of 'good' does not end/],
  "a body that swallows a header": [`Path-Name: a\nContent-Length: 5\n\nabc${GOOD}`, /the body of 'a' does not end/],
  "no blank line before the body": ["Path-Name: a\nContent-Length: 3\n<p>\n", /'<p>' is not a header, in 'a'/],
  "an end among the headers": [`${GOOD}Update-Mode: Remove\nPath-Name: a\n`, /ends inside the headers of 'a'/],
  chatter: [`Starting up\n${GOOD}`, /byte 0: expected a header.*'Starting up'.*stderr/],
  "a long header": [`Path-Name: a\nX: ${"x".repeat(70_000)}\n\n`, /headers of 'a' are over the limit of 65536/],
  "endless headers": [`Path-Name: a\n${"X: y\n".repeat(14_000)}`, /over the limit of 65536/],
  "a failed producer": [
    `${GOOD}Producer-Error: no database\n`,
    /byte 37: the producer failed after 'good': no database/,
  ],
  nothing: ["", /stream is empty/],
  "only blank lines": ["\n\r\n \n", /stream is empty/],
};

for (const [name, [stream, message]] of Object.entries(BAD_STREAMS)) {
  test(`refuses ${name}`, async () => {
    for (const sizes of [[1 << 20], [stream.length > 1000 ? 999 : 1]]) {
      await assert.rejects(read(stream, { sizes }), { name: "SwishError", message });
    }
  });
}

test("says when a length was counted in characters, and only then", async () => {
  const framed = (body, length, next) => `Path-Name: a\nContent-Length: ${length}\n\n${body}${next}`;
  for (const body of ["<p>déjà vu</p>\n", "日本語の\nテキスト", "😀😀 smile", "café", "Привет\n\n"]) {
    for (const length of [body.length, [...body].length]) {
      for (const next of ["", GOOD, `\n${GOOD}`]) {
        for (const sizes of [[1000], [1], [40]]) {
          const message = /the body of 'a'.*counted in characters, not bytes/;
          await assert.rejects(read(framed(body, length, next), { sizes }), { message }, `${body} ${length}`);
        }
      }
    }
  }
  for (const body of ["plain text here", "é, but the length is far too small"]) {
    await assert.rejects(read(framed(body, 6, GOOD)), { message: /must be the exact number of bytes/ });
  }
});

test("refuses a stream that gives strings, whose bytes are lost", async () => {
  await assert.rejects(readProgStream(Readable.from([GOOD])).next(), { code: "usage" });
});

test("an abort ends a read that waits on a silent stream", async () => {
  const controller = new AbortController();
  const next = readProgStream(new Readable({ read() {} }), { signal: controller.signal }).next();
  setImmediate(() => controller.abort());
  await assert.rejects(next, { code: "aborted" });
});

const anySizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 });
const anyDocuments = fc.array(
  fc.record({
    path: fc.stringMatching(/^[a-z/:é日]{1,20}$/),
    body: fc.oneof(fc.uint8Array({ maxLength: 300, size: "max" }), fc.constantFrom(GOOD, "\n\n", "")),
  }),
  { minLength: 1 },
);

test("chunks may break anywhere", async () => {
  const gaps = fc.constantFrom("", "\n", "\r\n\r\n");
  const property = fc.asyncProperty(anyDocuments, anySizes, gaps, async (sent, sizes, gap) => {
    const stream = Buffer.concat(sent.flatMap((document) => [progStream([document]), Buffer.from(gap)]));
    const { documents } = await read(stream, { sizes });
    assert.deepEqual(
      documents,
      sent.map(({ path, body }) => ({ path, body: Buffer.from(body) })),
    );
  });
  await fc.assert(property, fuzzing(300));
});

const PIECES = [
  ...["\n", "\r\n", "\n\n", "\ufeff", "\0", ":", "-1", "1e3", "9".repeat(20), "X-Other: 1\n", "x".repeat(66_000)],
  ...[
    "\nPath-Name: ",
    "\nContent-Length: ",
    "\nLast-Mtime: ",
    "\nLast-Mtime: Mon, 1\n",
    "\nCharset: ",
    "\nNo-Contents:",
  ],
  ...["\nDocument-Type: ", "\nDocument-Type: XML*", "\nUpdate-Mode: Keep", "\nUpdate-Mode: Remove", "\nContent-Type: "],
  '\nContent-Type: text/html; charset="a\\',
];

test("a damaged stream gives documents or a located error, however it is cut into chunks", async () => {
  const piece = fc.oneof(fc.uint8Array({ maxLength: 4 }), fc.constantFrom(...PIECES).map(Buffer.from));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(5), piece), { minLength: 1, maxLength: 6 });
  const outcomeOf = (stream, sizes) =>
    read(stream, { sizes }).catch((error) => {
      assert.ok(error instanceof SwishError && error.code !== "source-failed", error.stack);
      return /byte \d+/.exec(error.message)[0];
    });
  const property = fc.asyncProperty(anyDocuments, edits, anySizes, async (sent, changes, sizes) => {
    let stream = progStream(sent);
    for (const [place, removed, added] of changes) {
      const at = place % stream.length;
      stream = Buffer.concat([stream.subarray(0, at), added, stream.subarray(at + removed)]);
    }
    assert.deepEqual(await outcomeOf(stream, sizes), await outcomeOf(stream, [1 << 20]));
  });
  await fc.assert(property, fuzzing(500));
});
