import { type Address, parseLogin, parseNodes } from "../addresses.js";
import { badUrl } from "../failures.js";

const DEFAULT_PORT = 9306;
const SHAPE = /^sphinx:\/\/(?:([^/]*)@)?([^/]+)\/(.*)$/is;
/** SphinxQL and the configuration have no way to quote any other name. */
const INDEX_NAME = /^[a-z][a-z0-9_]{0,39}$/;

export interface ClusterUrl {
  readonly nodes: readonly Address[];
  readonly index: string;
  readonly user: string;
  readonly password: string | undefined;
}

export function parseClusterUrl(location: string): ClusterUrl {
  const [, userInfo = "", hosts, index] = SHAPE.exec(location) ?? [];
  if (hosts === undefined) throw badUrl(location, "write it as sphinx://HOST:PORT,HOST:PORT/NAME");
  if (!INDEX_NAME.test(index)) {
    throw badUrl(location, "its name must be a to z, 0 to 9 and _, begin with a letter and have 40 characters at most");
  }
  return { nodes: parseNodes(location, hosts, DEFAULT_PORT), index, ...parseLogin(location, userInfo) };
}
