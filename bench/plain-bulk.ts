// OpenSearch's own way in: JSON lines of plain text from stdin to the bulk API, through its makers' helper.
// Usage: plain-bulk.js HOST:PORT,HOST:PORT INDEX DOCUMENT|SEGMENT
import { Client } from "@opensearch-project/opensearch";
import split from "split2";

const [hosts, index, replication] = process.argv.slice(2);
const nodes = hosts.split(",").map((host) => `http://${host}`);
const client = new Client({ nodes, requestTimeout: 300_000 });
const properties = {
  path: { type: "keyword" },
  body: { type: "text" },
  modified: { type: "date" },
} as const;
const settings = {
  number_of_shards: nodes.length,
  number_of_replicas: 1,
  refresh_interval: "-1",
  "replication.type": replication as "DOCUMENT" | "SEGMENT",
};
await client.indices.create({ index, wait_for_active_shards: "all", body: { settings, mappings: { properties } } });
const { failed } = await client.helpers.bulk({
  datasource: process.stdin.pipe(split()),
  // The lines go out as they are, so only the path is read from them.
  onDocument: (line: string) => ({ index: { _index: index, _id: /"path":"([^"]*)"/.exec(line)?.[1] } }),
  concurrency: 2 * nodes.length,
});
await client.indices.refresh({ index });
if (failed > 0) throw new Error(`${failed} documents were refused`);
