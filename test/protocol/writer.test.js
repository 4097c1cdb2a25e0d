import assert from "node:assert/strict";
import { PassThrough, Readable, Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { readProgStream, writeProgStream } from "../../dist/src/index.js";
import { needs, swishE } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

async function write(documents) {
  const output = new PassThrough();
  const bytes = buffer(output);
  const error = await writeProgStream(documents, output).catch((thrown) => thrown);
  output.end();
  return { stream: await bytes, error };
}

const readAll = (stream) => Readable.from(readProgStream(Readable.from([stream]))).toArray();

function* failing() {
  yield { path: "a", body: "first" };
  throw new Error("lost the\nconnection");
}

test("what is written is read back", async () => {
  const documents = [
    { path: "é", body: Buffer.from([0, 255]), modified: new Date(5000), type: "xml", charset: "gbk", noContents: true },
    { path: "b", body: Buffer.alloc(100_000, "x"), contentType: "application/pdf", updateMode: "keep" },
  ];
  assert.deepEqual(await readAll((await write(documents)).stream), documents);
});

test("a string is counted in bytes, and labelled UTF-8", async () => {
  const { stream } = await write([{ path: "a", body: "é", contentType: "text/html; charset=latin1" }]);
  assert.equal(stream.toString(), "Path-Name: a\nContent-Length: 2\nContent-Type: text/html\nCharset: utf-8\n\né");
});

test("refuses a document that would add headers of its own, or is malformed", async () => {
  const changes = [
    { path: "a\nUpdate-Mode: Remove" },
    { path: "a\r" },
    { path: " " },
    { path: "x".repeat(70_000) },
    { body: Buffer.alloc(1), charset: "gbk\nNo-Contents: 1" },
    { body: 5 },
    { modified: new Date(Number.NaN) },
    { type: "pdf" },
    { updateMode: "delete" },
  ];
  for (const change of changes) {
    const { stream, error } = await write([{ path: "a", body: "", ...change }]);
    assert.equal(error?.code, "bad-document", JSON.stringify(change));
    assert.match(stream.toString(), /^Producer-Error: .*\nDocument-Type: .*\n\n$/);
  }
});

test("a producer that throws ends its stream so that it is refused", async () => {
  const { stream, error } = await write(failing());
  assert.equal(error.message, "lost the\nconnection");
  await assert.rejects(readAll(stream), { code: "source-failed", message: /after 'a': lost the connection$/ });
});

test("Swish-e takes a good stream without a warning, and refuses a failed one", needs("swish-e"), async () => {
  const index = (input) => swishE(["-S", "prog", "-i", "stdin"], { cwd: scratch(), input });
  const good = index((await write([{ path: "a", body: "déjà vu", modified: new Date(), type: "text" }])).stream);
  assert.match(good.stdout, /1 file indexed/);
  assert.doesNotMatch(good.stdout + good.stderr, /Warning/);
  assert.equal(index((await write(failing())).stream).status, 1);
});

test("asks for no more documents while the output is full, and fails with it", async () => {
  let made = 0;
  let finishWrite;
  const output = new Writable({
    highWaterMark: 1000,
    write(_chunk, _encoding, done) {
      finishWrite = done;
    },
  });
  function* endless() {
    for (;;) yield { path: `${made++}`, body: "x".repeat(300) };
  }
  const writing = writeProgStream(endless(), output);
  await setImmediate();
  assert.equal(made, 3);
  finishWrite(new Error("disk full"));
  await assert.rejects(writing, { code: "io", message: /disk full/ });
});
