// A private MariaDB, from Debian's package.
import assert from "node:assert/strict";
import { needs, run } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { freePort, startServer } from "../support/servers.js";

const SERVER = "/usr/sbin/mariadbd";

export const needsMariadb = needs(SERVER, "mariadb-server");

/** Starts a server with the empty database `shop`, for the user `swish` with the password `hush`. */
export async function startMariadb() {
  const [cwd, port] = [scratch(), await freePort()];
  const common = ["--no-defaults", `--datadir=${cwd}`, "--innodb-log-file-size=4M"];
  if (process.getuid() === 0) common.push("--user=root");
  const installed = run("mariadb-install-db", [
    ...common,
    "--auth-root-authentication-method=normal",
    "--skip-test-db",
  ]);
  assert.equal(installed.status, 0, installed.stdout + installed.stderr);
  const listening = ["--bind-address=127.0.0.1", `--port=${port}`, `--socket=${cwd}/socket`, "--skip-name-resolve"];
  const { stop } = await startServer(SERVER, [...common, ...listening], { ready: /ready for connections/ });
  const client = (args) => {
    const login = ["--no-defaults", "-S", `${cwd}/socket`, "-u", "root", "--default-character-set=utf8mb4"];
    const { status, stdout, stderr } = run("mariadb", [...login, "-N", ...args]);
    assert.equal(status, 0, stderr);
    return stdout.trim();
  };
  client(["-e", "CREATE DATABASE shop CHARSET utf8mb4; GRANT ALL ON shop.* TO swish@'127.0.0.1' IDENTIFIED BY 'hush'"]);
  return { url: `mysql://swish:hush@127.0.0.1:${port}/shop`, stop, sql: (text) => client(["shop", "-e", text]) };
}
