import type { WriteMode } from "../../storage/index-writer.js";
import type { ServerIndex, ServerTransaction } from "../server.js";
import { Cluster } from "./cluster.js";
import { SphinxIndex } from "./sphinx-index.js";
import { SphinxTransaction } from "./sphinx-transaction.js";

export async function connect(location: string): Promise<ServerIndex> {
  return new SphinxIndex(await Cluster.open(location));
}

export async function begin(location: string, mode: WriteMode): Promise<ServerTransaction> {
  return SphinxTransaction.begin(await Cluster.open(location), mode);
}
