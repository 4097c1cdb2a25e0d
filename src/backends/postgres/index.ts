import type { IndexWriter, WriteMode } from "../../storage/index-writer.js";
import type { ServerIndex } from "../server.js";
import { ServerWriter } from "../server-writer.js";
import { Database } from "./database.js";
import { PostgresIndex } from "./postgres-index.js";
import { PostgresTransaction } from "./postgres-transaction.js";

export async function connect(location: string): Promise<ServerIndex> {
  return new PostgresIndex(await Database.open(location));
}

export async function begin(location: string, mode: WriteMode, signal?: AbortSignal): Promise<IndexWriter> {
  return ServerWriter.open(await PostgresTransaction.begin(await Database.open(location), mode, signal), signal);
}
