import type { WriteMode } from "../../storage/index-writer.js";
import type { ServerIndex, ServerTransaction } from "../server.js";
import { Database } from "./database.js";
import { PostgresIndex } from "./postgres-index.js";
import { PostgresTransaction } from "./postgres-transaction.js";

export async function connect(location: string): Promise<ServerIndex> {
  return new PostgresIndex(await Database.open(location));
}

export async function begin(location: string, mode: WriteMode): Promise<ServerTransaction> {
  return PostgresTransaction.begin(await Database.open(location), mode);
}
