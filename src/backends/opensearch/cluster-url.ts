import { type Address, parseLogin, parseNodes } from "../addresses.js";
import { badUrl } from "../failures.js";

const DEFAULT_PORT = 9200;
const SHAPE = /^opensearch(\+https)?:\/\/(?:([^/]*)@)?([^/]+)\/([^?]*)(?:\?(.*))?$/is;
/** OpenSearch takes no capitals, and a dot would let one name begin the names of another's indexes. */
const NAME = /^[a-z0-9][a-z0-9_-]{0,63}$/;
const NAME_RULE = "must be a to z, 0 to 9, _ and -, begin with a letter or a digit and have 64 characters at most";
const PARAMETERS = ["shards", "replicas", "ca", "rebuild", "part"];
export const MAX_SHARDS = 1024;

/** One of several runs that load a rebuild side by side. Numbers start at 1. */
export interface Part {
  readonly number: number;
  readonly of: number;
}

export interface ClusterUrl {
  readonly nodes: readonly Address[];
  readonly secure: boolean;
  readonly login: { readonly username: string; readonly password: string } | undefined;
  /** A file of the certificates to trust. */
  readonly ca: string | undefined;
  readonly name: string;
  readonly shards: number | undefined;
  readonly replicas: number | undefined;
  /** The name of a rebuild that is loaded in parts. */
  readonly rebuild: string | undefined;
  readonly part: Part | undefined;
}

function parsePart(location: string, written: string): Part {
  const [number, of] = (/^(\d{1,4})\/(\d{1,4})$/.exec(written) ?? []).slice(1).map(Number);
  if (number >= 1 && number <= of) return { number, of };
  throw badUrl(location, "write the second of four parts as part=2/4");
}

export function parseClusterUrl(location: string): ClusterUrl {
  const [, secure, userInfo = "", hosts, name, query = ""] = SHAPE.exec(location) ?? [];
  if (hosts === undefined) throw badUrl(location, "write it as opensearch://HOST:PORT,HOST:PORT/NAME");
  if (!NAME.test(name)) throw badUrl(location, `its name ${NAME_RULE}`);
  const parameters = new URLSearchParams(query);
  const unknown = [...parameters.keys()].find((key) => !PARAMETERS.includes(key));
  if (unknown !== undefined) throw badUrl(location, `it has no parameter "${unknown}", only ${PARAMETERS.join(", ")}`);
  const count = (key: string, least: number): number | undefined => {
    const written = parameters.get(key);
    if (written === null) return undefined;
    if (/^\d+$/.test(written) && Number(written) >= least && Number(written) <= MAX_SHARDS) return Number(written);
    throw badUrl(location, `${key}= takes a number from ${least} to ${MAX_SHARDS}`);
  };
  const [ca, rebuild, part] = ["ca", "rebuild", "part"].map((key) => parameters.get(key) ?? undefined);
  if (ca !== undefined && !secure) throw badUrl(location, "ca= needs opensearch+https://");
  if (rebuild !== undefined && !NAME.test(rebuild)) throw badUrl(location, `the name after rebuild= ${NAME_RULE}`);
  if (part !== undefined && rebuild === undefined)
    throw badUrl(location, "part= needs rebuild=NAME, the same in all parts");

  const written = parseLogin(location, userInfo);
  const username = written.user || process.env.OPENSEARCH_USERNAME;
  const password = written.password ?? process.env.OPENSEARCH_PASSWORD ?? "";
  return {
    nodes: parseNodes(location, hosts, DEFAULT_PORT),
    secure: secure !== undefined,
    login: username ? { username, password } : undefined,
    ca,
    name,
    shards: count("shards", 1),
    replicas: count("replicas", 0),
    rebuild,
    part: part === undefined ? undefined : parsePart(location, part),
  };
}
