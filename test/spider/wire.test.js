import assert from "node:assert/strict";
import test from "node:test";
import fc from "fast-check";
import { ResponseParser } from "../../dist/src/sources/http/wire/response-parser.js";
import { links, serve } from "./site.js";

const OK = "HTTP/1.1 200 OK\r\n";

function parse(text, cuts = []) {
  const result = { body: "" };
  const parser = new ResponseParser({
    onHead: ({ status, headers }) => Object.assign(result, { status, note: headers.get("x-note") }),
    onBody: (bytes) => (result.body += bytes.toString("latin1")),
  });
  const ends = [...cuts.map((cut) => cut % text.length).sort((a, b) => a - b), text.length];
  for (const [index, end] of ends.entries()) parser.write(Buffer.from(text.slice(ends[index - 1], end), "latin1"));
  return { ...result, complete: parser.isComplete, reusable: parser.isComplete && parser.keepsAlive };
}

test("a response reads the same wherever its bytes break", () => {
  const usual = { status: 200, body: "a\r\n\r\nb", note: undefined, complete: true, reusable: true };
  const sized = "Content-Length: 6\r\n\r\na\r\n\r\nb";
  const cases = [
    [OK + sized, {}],
    [`HTTP/1.1 103 Early Hints\r\nX-Note: early\r\n\r\n${OK}Content-Length: 6\r\n${sized}`, {}],
    [`${OK}Transfer-Encoding: chunked\r\n\r\n2;x=y\r\na\r\r\n04\r\n\n\r\nb\r\n0\r\nTrailer: t\r\n\r\n`, {}],
    [`HTTP/1.1 200\nx-note:one\n\ttwo \nno colon\nX-Note : \xc3\xa0\r\r\n${sized}`, { note: "one two\n\xc3\xa0" }],
    [`${OK}Connection: Close\r\n${sized}`, { reusable: false }],
    [`HTTP/1.0 200 OK\r\n${sized}`, { reusable: false }],
    [`${OK}${sized}surplus`, { reusable: false }],
    [`${OK}\r\na\r\n\r\nb`, { complete: false, reusable: false }],
    ["HTTP/1.1 304 Not Modified\r\nContent-Length: 6\r\n\r\n", { status: 304, body: "" }],
  ];
  const holds = ([text, differences], cuts) => assert.deepEqual(parse(text, cuts), { ...usual, ...differences });
  fc.assert(fc.property(fc.constantFrom(...cases), fc.array(fc.nat(200)), holds), { seed: 6, numRuns: 1000 });
});

test("what is no response is refused, and headers are bounded", () => {
  assert.throws(() => parse("220 mail ready\r\n"), /not HTTP/);
  assert.throws(() => parse(`${OK}Content-Length: 1\r\nContent-Length: 12\r\n\r\n`), /Content-Length/);
  for (const chunks of ["-1\r\n", "1\r\nab\r\n"]) {
    assert.throws(() => parse(`${OK}Transfer-Encoding: chunked\r\n\r\n${chunks}`), /malformed chunk/);
  }
  for (const endless of ["x", "X: y\r\n", "\r\n", "HTTP/1.1 100 Continue\r\n\r\n"]) {
    assert.throws(() => parse(endless.repeat(70_000)), /over 65536 bytes|not HTTP/);
  }
});

test("connections are kept, and one that the server drops or ends a body with costs nothing", async (t) => {
  const sockets = new Set();
  const site = await serve(t, {
    "/": links("a", "b", "old", "c"),
    "/old": ({ socket }) => void socket.end("HTTP/1.0 200 OK\nContent-Type: text/plain\n\nuntil the end"),
    "*": ({ url, socket }) => {
      sockets.add(socket);
      if (url === "/b" && site.asked("/b").length === 1) return void socket.destroy();
      return url.length > 2 ? { status: 404 } : url;
    },
  });
  const { documents } = await site.crawl(["--concurrency", "1", "--retries", "0"]);
  assert.deepEqual(
    documents.slice(1).map(({ body }) => String(body)),
    ["/a", "/b", "until the end", "/c"],
  );
  assert.equal(sockets.size, 3);
});
