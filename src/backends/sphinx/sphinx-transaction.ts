import { SwishError } from "../../model/errors.js";
import { hashPath } from "../../storage/format/path-hash.js";
import type { WriteMode } from "../../storage/index-writer.js";
import { inBatches } from "../batches.js";
import { badUrl } from "../failures.js";
import type { FoundDocument, IndexState, NewDocument, NewWordRow, ServerTransaction, WordRow } from "../server.js";
import { type Cluster, type Node, quote } from "./cluster.js";
import { ClusterLock } from "./cluster-lock.js";
import { textOf } from "./document-text.js";
import {
  FIRST_STAMP_ID,
  findDocuments,
  HEAD_ID,
  type Head,
  headIn,
  matchAny,
  readStateRows,
  type Stamp,
  stampFault,
  visibleDocuments,
  visibleWords,
} from "./head.js";
import { unsupported } from "./match-text.js";
import { sortingOf } from "./sorting.js";
import {
  ALIVE,
  EVERY_DOCUMENT,
  labelToken,
  onAllNodes,
  SIDE_TABLES,
  type Side,
  type SideTable,
  sideTable,
  stateTable,
  WORD_MARK,
} from "./tables.js";

/** Sphinx takes a statement of one 16 MB packet, and keeps a string of 4 MB. */
const MAX_ROW_BYTES = 14_000_000;
const STATEMENT_BYTES = 2_000_000;
const MAX_STRING_BYTES = 4_000_000;
const TOKENS_PER_QUERY = 250;

const COLUMNS: Readonly<Record<SideTable, string>> = {
  documents: "id, died, extent, details, sorting, body, twins, title, heading, labels",
  stored: "id, word_list, stored_text",
  words: "id, died, size, letters, token, entry, spelling",
};

function checkSize(text: string, limit: number, path: string, what: string): string {
  if (Buffer.byteLength(text) <= limit) return text;
  const message = `'${path}' is too large: a Sphinx cluster takes ${limit / 1e6} MB of ${what} for one document`;
  throw new SwishError("unsupported", `${message}. Divide it, or set TruncateDocSize`);
}

/** The URL must list the nodes in the same order as before, since documents are hashed to nodes by that order. */
async function checkOrder(cluster: Cluster): Promise<void> {
  await cluster.onEach(async (node, place) => {
    const stamps = await node.all(stateTable(cluster.index), "id", `id >= ${FIRST_STAMP_ID}`);
    const was = stamps.map(({ id }) => Number(id) - FIRST_STAMP_ID).find((stamped) => stamped !== place);
    if (was !== undefined) throw badUrl(cluster.location, `${node.address} must be node ${was + 1}, as it was before`);
  });
}

/**
 * Sphinx has no transaction across nodes. So a run adds rows that the head does not cover yet, marks the rows that it
 * removes with the coming generation, and then replaces the head. The next run clears away what a failed one left.
 */
export class SphinxTransaction implements ServerTransaction {
  readonly previous: Head | undefined;
  readonly #cluster: Cluster;
  readonly #lock: ClusterLock;
  readonly #committed: Head | undefined;
  readonly #generation: number;
  #side: Side = "a";
  #nextWordId = 1;
  #sharesPositions = false;

  static async begin(cluster: Cluster, mode: WriteMode): Promise<SphinxTransaction> {
    const lock = new ClusterLock(cluster);
    try {
      await checkOrder(cluster);
      await lock.acquire();
      const rows = await readStateRows(cluster);
      const head = headIn(rows, cluster);
      const fault = head && mode === "update" ? stampFault(rows, head, cluster) : undefined;
      if (fault) throw fault;
      return new SphinxTransaction(cluster, lock, head, mode);
    } catch (error) {
      await lock.release().catch(() => {});
      cluster.close();
      throw error;
    }
  }

  private constructor(cluster: Cluster, lock: ClusterLock, head: Head | undefined, mode: WriteMode) {
    this.previous = mode === "update" ? head : undefined;
    this.#cluster = cluster;
    this.#lock = lock;
    this.#committed = head;
    this.#generation = (head?.generation ?? 0) + 1;
  }

  #table(table: SideTable, side = this.#side): string {
    return sideTable(this.#cluster.index, table, side);
  }

  async find(label: string): Promise<FoundDocument | undefined> {
    return this.previous && (await findDocuments(this.#cluster, this.previous, [label]))[0];
  }

  async *allDetails(): AsyncIterable<string> {
    if (this.previous === undefined) return;
    const table = onAllNodes(this.#table("documents", this.previous.side));
    for await (const rows of this.#cluster.first.scan(table, "id, details", visibleDocuments(this.previous))) {
      for (const { details } of rows) yield details;
    }
  }

  async check(): Promise<void> {
    await this.#lock.renew();
    await readStateRows(this.#cluster);
  }

  async start(empty: boolean): Promise<void> {
    const head = this.#committed;
    await this.#lock.renew();
    if (empty || head === undefined) {
      this.#side = head?.side === "a" ? "b" : "a";
      return this.#cluster.onEach((node) => this.#truncate(node, this.#side));
    }
    this.#side = head.side;
    this.#nextWordId = head.nextWordId;
    this.#sharesPositions = head.sharesPositions;
    await this.#cluster.onEach((node, place) => this.#tidy(node, place, head));
  }

  async #truncate(node: Node, side: Side): Promise<void> {
    for (const table of SIDE_TABLES) await node.truncate(this.#table(table, side));
  }

  /** Leaves on a node exactly what the head makes visible. */
  async #tidy(node: Node, place: number, { generation, nextNumber, nextWordId, side }: Head): Promise<void> {
    await this.#stamp(node, place, { from: generation, to: generation });
    await this.#truncate(node, side === "a" ? "b" : "a");
    const dead = `died <= ${generation}`;
    for await (const rows of node.scan(this.#table("documents"), "id", dead)) {
      for (const batch of inBatches(rows, TOKENS_PER_QUERY)) {
        await node.run(`DELETE FROM ${this.#table("stored")} WHERE id IN (${batch.map(({ id }) => id)})`);
      }
    }
    for (const table of SIDE_TABLES) {
      await this.#deleteWhere(node, table, `id >= ${table === "words" ? nextWordId : nextNumber}`);
      if (table === "stored") continue;
      await this.#deleteWhere(node, table, dead);
      await node.run(`UPDATE ${this.#table(table)} SET died = ${ALIVE} WHERE died = ${generation + 1}`);
    }
  }

  async #deleteWhere(node: Node, table: SideTable, condition: string): Promise<void> {
    for await (const rows of node.scan(this.#table(table), "id", condition)) {
      if (rows.length > 0)
        await node.run(`DELETE FROM ${this.#table(table)} WHERE id IN (${rows.map(({ id }) => id)})`);
    }
  }

  /** Gives each node the items whose key hashes to it. */
  async #spread<Item>(
    items: readonly Item[],
    keyOf: (item: Item) => string,
    work: (node: Node, share: Item[]) => Promise<void>,
  ): Promise<void> {
    const shares = this.#cluster.nodes.map((): Item[] => []);
    for (const item of items) shares[(hashPath(keyOf(item)) >>> 0) % shares.length].push(item);
    await this.#lock.renew();
    await this.#cluster.onEach((node, place) => work(node, shares[place]));
  }

  /** Marks the rows with these tokens that are still alive, and gives them. */
  async *#kill(node: Node, table: SideTable, tokens: readonly string[], columns: string, visible: string) {
    for (const batch of inBatches(tokens, TOKENS_PER_QUERY)) {
      const rows = await node.all(this.#table(table), columns, `${matchAny(batch)} AND ${visible} AND died = ${ALIVE}`);
      if (rows.length === 0) continue;
      const ids = rows.map(({ id }) => id);
      await node.run(`UPDATE ${this.#table(table)} SET died = ${this.#generation} WHERE id IN (${ids})`);
      yield { rows, ids };
    }
  }

  async removeDocuments(labels: readonly string[]): Promise<Buffer[]> {
    const wordLists: Buffer[] = [];
    const visible = this.previous ? visibleDocuments(this.previous) : "id = 0";
    await this.#spread(labels, String, async (node, share) => {
      for await (const { ids } of this.#kill(node, "documents", share.map(labelToken), "id", visible)) {
        const stored = await node.all(this.#table("stored"), "id, word_list", `id IN (${ids})`);
        if (stored.length < ids.length) throw node.failure("some stored documents are missing. Rebuild the index");
        for (const row of stored) wordLists.push(Buffer.from(row.word_list, "base64"));
      }
    });
    return wordLists;
  }

  addDocuments(documents: readonly NewDocument[]): Promise<void> {
    return this.#spread(
      documents,
      ({ label }) => label,
      async (node, share) => {
        await this.#insert(
          node,
          "documents",
          share.map((document) => this.#documentRow(document)),
        );
        await this.#insert(node, "stored", share.map(storedRow));
      },
    );
  }

  #documentRow(document: NewDocument): string {
    const { number, label, path, fields, details, keys } = document;
    const { body, twins, title, heading } = textOf(document);
    this.#sharesPositions ||= twins !== "";
    const extent = fields.reduce((sum, { length }) => sum + length, 0);
    const attributes = [details, sortingOf(keys)].map((text) => checkSize(text, MAX_STRING_BYTES, path, "properties"));
    // Tokens have nothing to escape.
    const words = `'${body}','${twins}','${title}','${heading}','${EVERY_DOCUMENT} ${labelToken(label)}'`;
    const row = `(${number},${ALIVE},${extent},${attributes.map(quote)},${words})`;
    return checkSize(row, MAX_ROW_BYTES, path, "encoded words");
  }

  async removeWords(tokens: readonly string[]): Promise<WordRow[]> {
    const removed: WordRow[] = [];
    const visible = this.previous ? visibleWords(this.previous) : "id = 0";
    await this.#spread(tokens, String, async (node, share) => {
      const marked = share.map((token) => WORD_MARK + token);
      for await (const { rows } of this.#kill(node, "words", marked, "id, token, entry", visible)) {
        for (const { token, entry } of rows) removed.push({ token, entry });
      }
    });
    return removed;
  }

  addWords(words: readonly NewWordRow[]): Promise<void> {
    const rowOf = ({ token, entry, size, letters }: NewWordRow): string =>
      `(${this.#nextWordId++},${ALIVE},${size},${letters},${[token, entry, WORD_MARK + token].map(quote)})`;
    return this.#spread(
      words,
      ({ token }) => token,
      (node, share) => this.#insert(node, "words", share.map(rowOf)),
    );
  }

  async #insert(node: Node, table: SideTable, rows: readonly string[]): Promise<void> {
    for (const batch of inBatches(rows, STATEMENT_BYTES, (row) => Buffer.byteLength(row))) {
      await node.run(`REPLACE INTO ${this.#table(table)} (${COLUMNS[table]}) VALUES ${batch}`);
    }
  }

  async commit(state: IndexState, checkStopped: () => void): Promise<undefined> {
    const cluster = this.#cluster;
    const head: Head = {
      ...state,
      generation: this.#generation,
      side: this.#side,
      nodeCount: cluster.nodes.length,
      nextWordId: this.#nextWordId,
      sharesPositions: this.#sharesPositions,
    };
    await cluster.onEach((node, place) => this.#stamp(node, place, { from: head.generation - 1, to: head.generation }));
    const fault = stampFault(await readStateRows(cluster), head, cluster);
    if (fault) throw fault;
    await this.#lock.renew();
    checkStopped();
    await this.#put(cluster.first, HEAD_ID, head);
    // The run has succeeded, and the next one tidies up if this cannot.
    await cluster.onEach((node, place) => this.#tidy(node, place, head)).catch(() => {});
    return undefined;
  }

  #stamp(node: Node, place: number, stamp: Stamp): Promise<void> {
    return this.#put(node, FIRST_STAMP_ID + place, stamp);
  }

  async #put(node: Node, id: number, note: Head | Stamp): Promise<void> {
    const text = JSON.stringify(note);
    if (Buffer.byteLength(text) > MAX_STRING_BYTES) throw unsupported("keep a configuration of more than 4 MB");
    await node.run(`REPLACE INTO ${stateTable(this.#cluster.index)} (id, note) VALUES (${id}, ${quote(text)})`);
  }

  async end(): Promise<void> {
    await this.#lock.release().catch(() => {});
    this.#cluster.close();
  }
}

function storedRow({ number, path, wordList, text }: NewDocument): string {
  const encode = (bytes: Buffer | undefined, what: string): string =>
    quote(checkSize(bytes?.toString("base64") ?? "", MAX_STRING_BYTES, path, what));
  return `(${number},${encode(wordList, "packed distinct words")},${encode(text, "packed text")})`;
}
