// A private cluster of Sphinx nodes, from Debian's package, with the configuration that our own command prints.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import mysql from "mysql2/promise";
import { needs, swishStream } from "./programs.js";
import { scratch } from "./scratch.js";
import { freePort, startServer } from "./servers.js";

export const needsSphinx = needs("searchd", "sphinxsearch");

/**
 * Starts two empty nodes for the index `site`. A node's `stop()` ends it as a crash would, `start()` brings it back
 * with its data and ports, and `sql(text)` gives the rows of a statement.
 */
export async function startSphinx() {
  const ports = new Set();
  while (ports.size < 4) ports.add(await freePort());
  const [first, second, ...agentPorts] = ports;
  const url = `sphinx://127.0.0.1:${first},127.0.0.1:${second}/site`;
  const nodes = await Promise.all([first, second].map((port, place) => startNode(url, place + 1, port, agentPorts)));
  return { url, nodes, stop: () => Promise.all(nodes.map((node) => node.stop())) };
}

async function startNode(url, number, port, agentPorts) {
  const folder = scratch();
  const options = ["--node", String(number), "--folder", folder, "--agent-ports", agentPorts.join(",")];
  const { status, stdout } = swishStream(["sphinx-config", "-f", url, ...options]);
  assert.equal(status, 0, stdout);
  const file = join(folder, "sphinx.conf");
  writeFileSync(file, stdout);

  async function sql(text) {
    const connection = await mysql.createConnection({ host: "127.0.0.1", port });
    try {
      return (await connection.query(text))[0];
    } finally {
      connection.destroy();
    }
  }
  let server;
  async function start() {
    server = await startServer("searchd", ["--config", file, "--nodetach"], { port });
    // The port is open before the indexes are loaded.
    await sql("SHOW TABLES");
  }
  await start();
  return { port, folder, start, sql, stop: () => server.stop() };
}
