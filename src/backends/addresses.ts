// The part of a cluster's URL between // and the index's name.
import { badUrl } from "./failures.js";

const ADDRESS = /^([\w.-]+)(?::(\d+))?$/;

export interface Address {
  readonly host: string;
  readonly port: number;
}

export function isPort(port: number): boolean {
  return Number.isInteger(port) && port >= 1 && port <= 65_535;
}

export function parseNodes(location: string, hosts: string, defaultPort: number): Address[] {
  const nodes = hosts.split(",").map((written) => {
    const [, host, port = defaultPort] = ADDRESS.exec(written) ?? [];
    if (host === undefined || !isPort(Number(port))) throw badUrl(location, `"${written}" is not HOST or HOST:PORT`);
    return { host, port: Number(port) };
  });
  if (new Set(nodes.map(({ host, port }) => `${host}:${port}`)).size < nodes.length) {
    throw badUrl(location, "it names a node twice");
  }
  return nodes;
}

/** Reads USER or USER:PASSWORD. */
export function parseLogin(location: string, userInfo: string): { user: string; password: string | undefined } {
  try {
    const [user, password] = userInfo.split(/:(.*)/s, 2).map(decodeURIComponent);
    return { user, password };
  } catch {
    throw badUrl(location, "write % in a user name or password as %25");
  }
}
