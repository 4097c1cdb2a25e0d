// A private OpenSearch cluster of two nodes, and a proxy to put before it.
import { once } from "node:events";
import { createServer, request } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { buffer } from "node:stream/consumers";
import { condaPrefix, needsConda } from "./conda.js";
import { cliPath } from "./programs.js";
import { startServer } from "./servers.js";

/** HOST:PORT,HOST:PORT of a cluster that is running already, as `swish-stream opensearch-local` starts one. */
const RUNNING = process.env.SWISH_TEST_OPENSEARCH;

export const needsOpenSearch = RUNNING ? { skip: false } : needsConda("opensearch");
export const needsOwnNodes = RUNNING ? { skip: "it stops a node, and the cluster is not its own" } : needsOpenSearch;

/**
 * Runs our own command. `hosts` goes into a URL, `ask(method, path, body)` gives the JSON that the first node answers,
 * and `kill(1)` ends the second node as a crash would.
 */
export async function startOpenSearch(megabytes = 512) {
  const command = [cliPath, "opensearch-local", "--home", condaPrefix, "--port", "0", "--heap", String(megabytes)];
  const server = RUNNING
    ? undefined
    : await startServer(process.execPath, command, { ready: /^Ready/m, signal: "SIGTERM" });
  const nodes = [...(server?.log() ?? "").matchAll(/^Node (\S+) is process (\d+)/gm)];
  const addresses = RUNNING?.split(",") ?? nodes.map(([, address]) => address);
  return {
    kill: (place) => process.kill(Number(nodes[place][2]), "SIGKILL"),
    addresses,
    hosts: addresses.join(","),
    async ask(method, path, body) {
      const headers = { "Content-Type": "application/json", Connection: "close" };
      return (
        await fetch(`http://${addresses[0]}${path}`, { method, headers, body: body && JSON.stringify(body) })
      ).json();
    },
    stop: async () => server?.stop(),
  };
}

/**
 * Passes requests on to a node, through TLS if there is a `key` and a `cert`. `intercept({ url, headers, body }, pass)`
 * may answer with `{ status, json }` in place of `await pass(body, url)`, or with null to drop the connection.
 */
export async function startProxy(address, intercept = (_, pass) => pass(), tls = undefined) {
  const answer = async (incoming, response) => {
    const { method, url, headers } = incoming;
    const body = await buffer(incoming);
    const pass = async (sent = body, path = url) => {
      const options = { method, headers: { ...headers, "content-length": Buffer.byteLength(sent) }, agent: false };
      const [answered] = await once(request(`http://${address}${path}`, options).end(sent), "response");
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
