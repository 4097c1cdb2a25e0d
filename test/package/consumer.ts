// A user's program, which check.sh compiles and runs against the installed package.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { buildIndex, createSearchHandler, type Document, openIndex } from "swish-stream";

const documents: Document[] = [{ path: "moon.html", body: "<title>The Moon</title>craters" }];
await buildIndex("library.index", documents);
const index = await openIndex("library.index");
const { hits } = await index.search("craters");
assert.equal(hits[0].path, "moon.html");
// @ts-expect-error: were the types missing or loose, this would pass.
await assert.rejects(async () => index.search("craters", { noSuchOption: true }));
await index.close();

const handler = await createSearchHandler({ indexes: ["library.index"] });
const server = createServer(handler).listen(0, "127.0.0.1");
await once(server, "listening");
const page = await fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}/?q=craters`);
assert.match(await page.text(), /The Moon/);
server.close();
await handler.close();
