import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { messageOf, SwishError, systemCodeOf } from "../model/errors.js";
import { createSearchHandler } from "../server/create-search-handler.js";
import { normalBasePath } from "../server/site.js";
import type { Console } from "./console.js";
import { harmless } from "./formats/text.js";
import { readServeArguments, serveHelp, TOKEN_VARIABLE } from "./serve-arguments.js";
import { refuseIfReadOnly } from "./writing.js";

/** Milliseconds that the requests under way get to finish. */
const DRAINING_TIME = 10_000;
/** Longer than the minute for which proxies keep an idle connection, so that none is closed as it is reused. */
const KEEP_ALIVE_TIME = 75_000;
const STOP_SIGNALS = ["SIGTERM", "SIGINT"] as const;

async function listen(server: Server, port: number, host: string): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const reason =
      systemCodeOf(error) === "EADDRINUSE" ? "it is in use. Choose another with --port." : messageOf(error);
    throw new SwishError("server-failed", `Cannot listen on port ${port} of ${host}: ${reason}`);
  }
  return `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
}

/** A second signal ends the process at once. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      for (const signal of STOP_SIGNALS) process.off(signal, stop);
      resolve();
    };
    for (const signal of STOP_SIGNALS) process.on(signal, stop);
  });
}

async function drain(server: Server): Promise<void> {
  server.prependListener("request", (_, response) => response.setHeader("Connection", "close"));
  const sweep = setInterval(() => server.closeIdleConnections(), 100);
  const deadline = setTimeout(() => server.closeAllConnections(), DRAINING_TIME);
  await once(server.close(), "close");
  clearInterval(sweep);
  clearTimeout(deadline);
}

export async function serveCommand(commandLine: string[], console: Console): Promise<void> {
  const args = readServeArguments(commandLine);
  if (args === undefined) return console.stdout.write(serveHelp());
  if (args.options.rebuild !== undefined) refuseIfReadOnly();
  // The producers and filters of a rebuild have no business with it.
  delete process.env[TOKEN_VARIABLE];

  const onWarning = (message: string): void => {
    try {
      console.stderr.write(`Warning: ${harmless(message)}\n`);
      console.flush();
    } catch {
      // A log that cannot be written is no reason to stop serving.
    }
  };
  const handler = await createSearchHandler({ ...args.options, onWarning });
  try {
    const server = createServer({ keepAliveTimeout: KEEP_ALIVE_TIME }, handler);
    const page = `${await listen(server, args.port, args.host)}${normalBasePath(args.options.basePath)}/`;
    server.on("error", (error) => onWarning(error.message));
    const stopped = stopSignal();
    console.report(`Serving ${page}`);
    if (args.options.adminToken !== undefined) console.report(`The status page is ${page}admin`);
    await stopped;
    await drain(server);
  } finally {
    await handler.close();
  }
}
