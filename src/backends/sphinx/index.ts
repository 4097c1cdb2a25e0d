import type { IndexWriter, WriteMode } from "../../storage/index-writer.js";
import type { ServerIndex } from "../server.js";
import { ServerWriter } from "../server-writer.js";
import { Cluster } from "./cluster.js";
import { SphinxIndex } from "./sphinx-index.js";
import { SphinxTransaction } from "./sphinx-transaction.js";

export async function connect(location: string): Promise<ServerIndex> {
  return new SphinxIndex(await Cluster.open(location));
}

export async function begin(location: string, mode: WriteMode, signal?: AbortSignal): Promise<IndexWriter> {
  return ServerWriter.open(await SphinxTransaction.begin(await Cluster.open(location), mode), signal);
}
