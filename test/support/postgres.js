// A private PostgreSQL, from Debian's package or, for a current version, from conda-forge's.
import assert from "node:assert/strict";
import { chownSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { condaPrefix, needsConda } from "./conda.js";
import { needs, run } from "./programs.js";
import { scratch } from "./scratch.js";
import { freePort, startServer } from "./servers.js";

const VERSIONS = "/usr/lib/postgresql";
const installed = existsSync(VERSIONS) ? readdirSync(VERSIONS).sort((a, b) => b - a) : [];
const debian = installed.map((version) => join(VERSIONS, version, "bin")).find((bin) => existsSync(`${bin}/initdb`));

export const needsPostgres = needs(join(debian ?? VERSIONS, "initdb"), "postgresql");
export const currentPostgres = { programs: join(condaPrefix, "bin"), conditions: needsConda("initdb") };

/** PostgreSQL refuses to run as root. */
function account() {
  if (process.getuid() !== 0) return {};
  return { uid: Number(run("id", ["-u", "nobody"]).stdout), gid: Number(run("id", ["-g", "nobody"]).stdout) };
}

/**
 * Starts an empty server that trusts the superuser `swish`. `stop()` ends it as a crash would, and `start()` brings it
 * back with its data and port. `sql(text, database)` gives what psql prints, unaligned.
 */
export async function startPostgres(programs = debian, settings = []) {
  assert.ok(programs, "PostgreSQL is not installed");
  const folder = scratch();
  const options = { cwd: folder, env: { LC_ALL: "C" }, ...account() };
  if (options.uid) chownSync(folder, options.uid, options.gid);
  const setUp = ["-D", "data", "-U", "swish", "-A", "trust", "-E", "UTF8", "--no-sync"];
  const created = run(`${programs}/initdb`, setUp, options);
  assert.equal(created.status, 0, created.stderr);

  const port = await freePort();
  const url = `postgres://swish@127.0.0.1:${port}/postgres`;
  const args = [
    "-D",
    "data",
    "-h",
    "127.0.0.1",
    "-p",
    String(port),
    "-k",
    "",
    "-F",
    ...settings.flatMap((each) => ["-c", each]),
  ];
  let server;
  const start = async () => {
    const ready = /ready to accept connections/;
    server = await startServer(`${programs}/postgres`, args, { ready, signal: "SIGQUIT", ...options });
  };
  await start();
  return {
    url,
    port,
    dataFolder: join(folder, "data"),
    start,
    stop: () => server.stop(),
    sql(text, database = "postgres") {
      const env = { PGCLIENTENCODING: "UTF8" };
      const { status, stdout, stderr } = run(
        `${programs}/psql`,
        ["-XAtq", "-v", "ON_ERROR_STOP=1", "-d", url.replace(/postgres$/, database)],
        { env, input: text },
      );
      assert.equal(status, 0, stderr);
      return stdout.trim();
    },
  };
}
