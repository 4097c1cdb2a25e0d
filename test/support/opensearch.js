// A private OpenSearch cluster of two nodes, and a proxy to put before it.
import { once } from "node:events";
import { chmodSync } from "node:fs";
import { createServer, request } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { buffer } from "node:stream/consumers";
import { startLocalCluster } from "../../dist/src/backends/index.js";
import { condaPrefix, needsConda } from "./conda.js";
import { scratch } from "./scratch.js";

/** HOST:PORT,HOST:PORT of a cluster that is running already, as `swish-stream opensearch-local` starts one. */
const RUNNING = process.env.SWISH_TEST_OPENSEARCH;

export const needsOpenSearch = RUNNING ? { skip: false } : needsConda("opensearch");
export const needsOwnNodes = RUNNING ? { skip: "it stops a node, and the cluster is not its own" } : needsOpenSearch;

/** `hosts` goes into a URL. `ask(method, path, body)` gives the JSON that the first node answers. */
export async function startOpenSearch(megabytes = 512) {
  let nodes = [];
  if (!RUNNING) {
    const folder = scratch();
    chmodSync(folder, 0o755);
    nodes = await startLocalCluster({ folder, ports: [0, 0], home: condaPrefix, megabytes });
  }
  const addresses = RUNNING?.split(",") ?? nodes.map(({ address }) => address);
  return {
    nodes,
    addresses,
    hosts: addresses.join(","),
    async ask(method, path, body) {
      const headers = { "Content-Type": "application/json", Connection: "close" };
      return (
        await fetch(`http://${addresses[0]}${path}`, { method, headers, body: body && JSON.stringify(body) })
      ).json();
    },
    stop: () => Promise.all(nodes.map((node) => node.stop("SIGKILL"))),
  };
}

/**
 * Passes requests on to a node, through TLS if there is a `key` and a `cert`. `intercept({ url, headers, body }, pass)`
 * may answer with `{ status, json }` in place of `await pass(body)`, or with null to drop the connection.
 */
export async function startProxy(address, intercept = (_, pass) => pass(), tls = undefined) {
  const answer = async (incoming, response) => {
    const { method, url, headers } = incoming;
    const body = await buffer(incoming);
    const pass = async (sent = body) => {
      const options = { method, headers: { ...headers, "content-length": Buffer.byteLength(sent) }, agent: false };
      const [answered] = await once(request(`http://${address}${url}`, options).end(sent), "response");
      return { status: answered.statusCode, json: JSON.parse(await buffer(answered)) };
    };
    const result = await intercept({ method, url, headers, body: String(body) }, pass);
    if (result === null) response.destroy();
    else response.writeHead(result.status, { "Content-Type": "application/json" }).end(JSON.stringify(result.json));
  };
  const listener = (incoming, response) => answer(incoming, response).catch(() => response.destroy());
  const server = tls ? createSecureServer(tls, listener) : createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    address: `127.0.0.1:${server.address().port}`,
    stop() {
      server.close();
      server.closeAllConnections();
    },
  };
}
