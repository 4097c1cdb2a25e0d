import { badUrl } from "../failures.js";

const DEFAULT_PORT = 9306;
const SHAPE = /^sphinx:\/\/(?:([^:/]*)(?::([^/]*))?@)?([^/]+)\/(.*)$/is;
const ADDRESS = /^([\w.-]+)(?::(\d+))?$/;
/** SphinxQL and the configuration have no way to quote any other name. */
const INDEX_NAME = /^[a-z][a-z0-9_]{0,39}$/;

interface Address {
  readonly host: string;
  readonly port: number;
}

export interface ClusterUrl {
  readonly nodes: readonly Address[];
  readonly index: string;
  readonly user: string;
  readonly password: string | undefined;
}

export function isPort(port: number): boolean {
  return Number.isInteger(port) && port >= 1 && port <= 65_535;
}

export function parseClusterUrl(location: string): ClusterUrl {
  const [, user = "", password, hosts, index] = SHAPE.exec(location) ?? [];
  if (hosts === undefined) throw badUrl(location, "write it as sphinx://HOST:PORT,HOST:PORT/NAME");
  if (!INDEX_NAME.test(index)) {
    throw badUrl(location, "its name must be a to z, 0 to 9 and _, begin with a letter and have 40 characters at most");
  }
  const nodes = hosts.split(",").map((written) => {
    const [, host, port = DEFAULT_PORT] = ADDRESS.exec(written) ?? [];
    if (host === undefined || !isPort(Number(port))) throw badUrl(location, `"${written}" is not HOST or HOST:PORT`);
    return { host, port: Number(port) };
  });
  if (new Set(nodes.map(({ host, port }) => `${host}:${port}`)).size < nodes.length) {
    throw badUrl(location, "it names a node twice");
  }
  try {
    return { nodes, index, user: decodeURIComponent(user), password: password && decodeURIComponent(password) };
  } catch {
    throw badUrl(location, "write % in a user name or password as %25");
  }
}
