// Uses what a bundler cannot find by itself: WebAssembly, workers, packages that load late, and the page's files.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { buildIndex, createSearchHandler, openIndex, SwishError } from "swish-stream";

async function main() {
  let workers = 0;
  process.on("worker", () => workers++);
  const documents = [
    ...Array.from({ length: 4000 }, (_, id) => ({ path: `${id}.txt`, body: `word${id} `.repeat(300) })),
    { path: "de.html", body: '<html lang="de"><p>Die Häuser am Hafen' },
    { path: "ru.txt", body: Buffer.from("cdc9d2", "hex"), contentType: "text/plain; charset=koi8-r" },
    { path: "budget.docx", body: readFileSync(process.argv[2]) },
  ];
  await buildIndex("bundled.index", documents, { preset: "site", jobs: 2, strict: true });
  assert.ok(workers > 0);

  const index = await openIndex("bundled.index");
  const expected = { word3999: "3999.txt", Haus: "de.html", мир: "ru.txt", slipway: "budget.docx" };
  for (const [query, path] of Object.entries(expected)) assert.equal((await index.search(query)).hits[0].path, path);
  await index.close();
  await assert.rejects(openIndex("absent.index"), SwishError);

  const handler = await createSearchHandler({ indexes: ["bundled.index"] });
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  const get = async (path) => (await fetch(`http://127.0.0.1:${server.address().port}${path}`)).text();
  assert.match(await get("/?q=slipway"), /budget\.docx/);
  assert.match(await get("/swish-search.js"), /customElements/);
  server.close();
  await handler.close();
  console.log("It all works");
}

void main();
