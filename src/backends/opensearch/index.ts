import type { IndexWriter, WriteMode } from "../../storage/index-writer.js";
import type { ServerIndex } from "../server.js";
import { Cluster } from "./cluster.js";
import { OpenSearchIndex } from "./opensearch-index.js";
import { OpenSearchWriter } from "./opensearch-writer.js";

export async function connect(location: string): Promise<ServerIndex> {
  return new OpenSearchIndex(await Cluster.open(location, "search"));
}

export function begin(location: string, mode: WriteMode, signal?: AbortSignal): Promise<IndexWriter> {
  return OpenSearchWriter.open(location, mode, signal);
}
