// The indexes that live in a server. Others import this as "#backends", which keeps it out of their bundles.
import { SwishError } from "../model/errors.js";
import type { IndexReader } from "../search/reader.js";
import type { IndexWriter, WriteMode, WriterOptions } from "../storage/index-writer.js";
import { badUrl } from "./failures.js";
import type { Backend } from "./server.js";
import { ServerReader } from "./server-reader.js";

export { startLocalCluster } from "./opensearch/local-cluster.js";
export { publishRebuild } from "./opensearch/publish.js";
export { nodeConfigurations } from "./sphinx/node-configuration.js";

async function backendOf(location: string): Promise<Backend> {
  // A parser would take part of such a password for the host or the name, and show it in an error.
  if (/^[\w+]+:\/\/[^/?#]*[/?#].*@/s.test(location)) {
    throw badUrl(location, "write / ? # @ in a user name, password or parameter as %2F %3F %23 %40");
  }
  if (/^opensearch(\+https)?:/i.test(location)) return import("./opensearch/index.js");
  if (/^postgres(ql)?:/i.test(location)) return import("./postgres/index.js");
  if (/^sphinx:/i.test(location)) return import("./sphinx/index.js");
  throw badUrl(location, "a URL must begin with opensearch://, opensearch+https://, postgres:// or sphinx://");
}

export async function openServerReader(location: string): Promise<IndexReader> {
  const backend = await backendOf(location);
  return ServerReader.open(location, await backend.connect(location));
}

export async function openServerWriter(
  location: string,
  mode: WriteMode,
  options: WriterOptions,
): Promise<IndexWriter> {
  if (options.slices !== undefined) throw new SwishError("unsupported", "An index in a server cannot have slices");
  const backend = await backendOf(location);
  return backend.begin(location, mode, options.signal);
}
