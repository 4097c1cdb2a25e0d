// Starts other people's servers for tests: on loopback, as a child process that ends with the test file.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

/** A loopback port on which nothing listens. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function accepts(port) {
  return new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1", () => resolve(Boolean(socket.destroy())));
    socket.on("error", () => resolve(false));
  });
}

/**
 * Runs a server until it prints `ready` (a pattern), or else until `port` accepts. `stop` sends `signal` and waits.
 * The other options are those of spawn.
 */
export async function startServer(program, args, { port, ready, signal = "SIGKILL", ...options }) {
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"], ...options });
  await once(child, "spawn");
  const exited = once(child, "exit");
  const kill = () => child.kill(signal);
  process.prependListener("exit", kill);
  let log = "";
  for (const output of [child.stdout, child.stderr]) output.on("data", (chunk) => (log += chunk));
  while (!(ready ? ready.test(log) : await accepts(port))) {
    if (child.exitCode !== null || child.signalCode !== null) throw new Error(`${program} did not start:\n${log}`);
    await sleep(20);
  }
  return {
    log: () => log,
    async stop() {
      process.off("exit", kill);
      kill();
      await exited;
    },
  };
}
