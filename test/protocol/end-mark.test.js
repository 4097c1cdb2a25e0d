import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { PassThrough, Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { test } from "node:test";
import { readProgStream, writeProgStream } from "../../dist/src/index.js";
import { ProgReader } from "../../dist/src/protocol/reader.js";
import { writeStream } from "../../dist/src/protocol/writer.js";
import { feed, hits, producerPath } from "../support/producers.js";
import { needs, swishE } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const FOREIGN = Buffer.from("Path-Name: foreign\nContent-Length: 4 \t\n\nword");

async function written(write) {
  const output = new PassThrough();
  const bytes = buffer(output);
  await write(output);
  output.end();
  return bytes;
}

const streamOf = (paths) =>
  written((output) =>
    writeProgStream(
      [...paths].map((path) => ({ path, body: "word" })),
      output,
    ),
  );

async function pathsIn(...chunks) {
  const documents = await Readable.from(readProgStream(Readable.from(chunks))).toArray();
  return documents.map(({ path }) => path).join(" ");
}

test("a stream that is cut at any byte is refused, whatever follows it", async () => {
  const [stream, next] = [await streamOf("abc"), await streamOf("de")];
  for (let length = 1; length < stream.length; length++) {
    await assert.rejects(pathsIn(stream.subarray(0, length)), { code: "bad-stream" }, `at ${length}`);
  }
  for (const path of "bc") {
    const cut = stream.subarray(0, stream.indexOf(`Path-Name: ${path}`));
    for (const after of [[], [next], [FOREIGN]]) await assert.rejects(pathsIn(cut, ...after), /end mark is missing/);
  }
});

test("whole streams can be concatenated, with foreign ones too, and read a byte at a time", async () => {
  const all = Buffer.concat([await streamOf("ab"), FOREIGN, await streamOf("c"), await streamOf("def"), FOREIGN]);
  assert.equal(await pathsIn(...Array.from(all, (byte) => Buffer.of(byte))), "a b foreign c d e f foreign");
});

test("a producer that is killed costs the index nothing", async () => {
  const cwd = scratch();
  feed(cwd, await streamOf("abcd"));
  for (const count of [1, 3]) {
    const producer = spawn(producerPath("jsonl"), ["--path", "id"]);
    producer.stdin.write('{"id": "a", "text": "other"}\n'.repeat(count));
    const chunks = [];
    producer.stdout.on("data", (chunk) => chunks.push(chunk));
    await once(producer.stdout, "data");
    producer.kill("SIGKILL");
    await once(producer, "close");
    const { status, stdout } = feed(cwd, Buffer.concat(chunks), ["-u"]);
    assert.equal(status, 1);
    assert.match(stdout, /end mark is missing|ends inside the headers of 'a'/);
  }
  assert.equal(hits(cwd, "word").length, 4);
});

test("Swish-e takes a marked stream with no warning", needs("swish-e"), async () => {
  const { stdout, stderr } = feed(scratch(), await streamOf("abc"), [], swishE);
  assert.match(stdout, /3 files indexed/);
  assert.doesNotMatch(stdout + stderr, /Warning|err:/);
});

test("failures reach the reader, and those that no header has room for hold back all removals", async () => {
  const document = { path: "a", size: 0, read: () => Buffer.alloc(0) };
  const failures = Array.from({ length: 100 }, (_, n) => ({
    failure: "unreadable",
    path: `é\n${n}`,
    message: "x".repeat(900),
  }));
  const carried = async (items) => {
    const reader = new ProgReader({ name: "test", maxDocumentSize: 10, warn: assert.fail });
    reader.feed(await written((output) => writeStream(items, output, (item) => item)));
    const found = [];
    for (let item = reader.next(); item; item = reader.next()) if ("failure" in item) found.push(item);
    return found;
  };
  assert.deepEqual(await carried([...failures, document, document]), failures);
  const { failure, path } = (await carried([document, ...failures])).at(-1);
  assert.deepEqual([failure, path], ["empty-input", ""]);
});
