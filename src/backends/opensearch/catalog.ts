// The OpenSearch indexes behind one name. Each of ours has a mark in its mapping, and no other is ever changed.
import { randomUUID } from "node:crypto";
import { SwishError } from "../../model/errors.js";
import { shownLocation } from "../../model/location.js";
import { readState } from "../stored-forms.js";
import { backOff, type Cluster, type Fault, isTransient, type Json, reasonOf } from "./cluster.js";
import { HEAD_ID, type Head, loadingAlias, mappings, SETTINGS } from "./layout.js";

const MARK = "swish-stream";

interface Mark {
  /** The name that searches use. */
  readonly name: string;
  /** The number of parts, for a rebuild that is loaded in parts. */
  readonly parts?: number;
}

interface Listed {
  readonly aliases?: Json;
  readonly mappings?: { readonly _meta?: { readonly [MARK]?: Mark } };
}

interface Catalog {
  /** The index that the alias points to. */
  readonly live: string | undefined;
  /** All that are ours. */
  readonly marks: ReadonlyMap<string, Mark>;
}

function foreignIndex({ location }: Cluster, index: string): SwishError {
  const fault = `its cluster has an index "${index}" that swish-stream did not make for it`;
  return new SwishError(
    "index-foreign",
    `Cannot use the index "${shownLocation(location)}": ${fault}. Choose another name`,
  );
}

export function lockIndex({ url }: Cluster): string {
  return `${url.name}.swish-lock`;
}

/** The index of the URL's rebuild, or else a name that none has had. */
export function newIndex({ url }: Cluster): string {
  return `${url.name}.swish-${url.rebuild === undefined ? `data-${randomUUID().slice(-12)}` : `parts-${url.rebuild}`}`;
}

export async function readCatalog(cluster: Cluster): Promise<Catalog> {
  const { name } = cluster.url;
  const { body } = await cluster.send<Record<string, Listed>>({
    method: "GET",
    path: `/${name},${name}.swish-*`,
    query: {
      ignore_unavailable: true,
      expand_wildcards: "all",
      filter_path: "error,*.aliases,*.mappings._meta,*.settings.index.uuid",
    },
  });
  const marks = new Map<string, Mark>();
  const live: string[] = [];
  for (const [index, listed] of Object.entries<Listed>(body as Record<string, Listed>)) {
    const mark = listed.mappings?._meta?.[MARK];
    const isBeside = index.startsWith(`${name}.swish-`);
    const isNamed = !isBeside || Object.hasOwn(listed.aliases ?? {}, name);
    if (isBeside && mark?.name === name) marks.set(index, mark);
    else if (isNamed) throw foreignIndex(cluster, index);
    if (isNamed) live.push(index);
  }
  if (live.length > 1) throw foreignIndex(cluster, name);
  return { live: live[0], marks };
}

/** Makes an index, unless another run just has. */
async function create(cluster: Cluster, index: string, mark: Mark, body: Json & { mappings: Json }): Promise<void> {
  const { body: answer, status } = await cluster.send({
    method: "PUT",
    path: `/${index}`,
    body: {
      ...body,
      mappings: { ...body.mappings, _meta: { [MARK]: mark } },
    },
    allow: [400],
  });
  if (status === 400) {
    if (answer.error?.type !== "resource_already_exists_exception") throw cluster.failure(`${answer.error?.reason}`);
    if (!(await readCatalog(cluster)).marks.has(index)) throw foreignIndex(cluster, index);
  }
}

/** Waits for the copies that can be made. */
async function waitForCopies(cluster: Cluster, index: string): Promise<void> {
  // A yellow index may not have begun its replicas, and the loss of a node would then take a shard with it.
  const { number_of_data_nodes: nodes = 0 } = (await waitForHealth(cluster, index, "yellow")) ?? {};
  if (nodes > (cluster.url.replicas ?? 1)) await waitForHealth(cluster, index, "green");
}

interface Health {
  readonly number_of_data_nodes?: number;
}

/** Without its replicas a load still works, so it goes on after a timeout, or if the user may not ask. */
async function waitForHealth(cluster: Cluster, index: string, status: "yellow" | "green"): Promise<Health | undefined> {
  const query = { wait_for_status: status, wait_for_no_initializing_shards: true, timeout: "60s" };
  return (await cluster.send<Health>({ method: "GET", path: `/_cluster/health/${index}`, query, allow: [403, 408] }))
    .body;
}

export async function createLockIndex(cluster: Cluster): Promise<void> {
  const settings = { number_of_shards: 1, auto_expand_replicas: "0-2" };
  await create(cluster, lockIndex(cluster), { name: cluster.url.name }, { settings, mappings: { enabled: false } });
  await waitForCopies(cluster, lockIndex(cluster));
}

export async function createDataIndex(cluster: Cluster, index: string, fields: Json): Promise<void> {
  const { name, nodes, shards = nodes.length, replicas, part } = cluster.url;
  const copies = replicas === undefined ? { auto_expand_replicas: "0-1" } : { number_of_replicas: replicas };
  // Replicas that start along with their primaries often stall for a second. A part may find its index there already.
  const addsCopies = part === undefined && replicas !== 0;
  const settings = {
    ...SETTINGS,
    ...(addsCopies ? { number_of_replicas: 0 } : copies),
    number_of_shards: shards,
    // Stamps depend on the shard that an id goes to.
    number_of_routing_shards: shards,
  };
  const aliases = { [loadingAlias(index)]: {} };
  await create(cluster, index, { name, parts: part?.of }, { settings, mappings: mappings(fields), aliases });
  if (addsCopies) await cluster.send({ method: "PUT", path: `/${index}/_settings`, body: copies });
  await waitForCopies(cluster, index);
}

export async function deleteIndex(cluster: Cluster, index: string): Promise<void> {
  await cluster.send({ method: "DELETE", path: `/${index}`, allow: [404] });
}

/** Points the name at the index, in one step. */
export async function switchAlias(cluster: Cluster, from: string | undefined, to: string): Promise<void> {
  const alias = cluster.url.name;
  const actions = [...(from === undefined ? [] : [{ remove: { index: from, alias } }]), { add: { index: to, alias } }];
  await cluster.send({ method: "POST", path: "/_aliases", body: { actions }, allow: [404] });
  if ((await readCatalog(cluster)).live !== to) throw cluster.failure("another run has changed the index. Run again");
}

/** A record as it was last written. A later write can be made to fail if another has come between. */
export interface Stored<Value> {
  readonly index: string;
  readonly value: Value;
  readonly version: { readonly if_seq_no: number; readonly if_primary_term: number };
}

interface Found {
  readonly _index: string;
  readonly _seq_no: number;
  readonly _primary_term: number;
}

function storedIn({ _index, _seq_no, _primary_term }: Found, value: unknown): Stored<string> | undefined {
  if (typeof value !== "string") return undefined;
  return { index: _index, value, version: { if_seq_no: _seq_no, if_primary_term: _primary_term } };
}

/** Needs no refresh, and no cluster manager. For a moment after a node is lost, a data index may give an older one. */
export async function readRecord(
  cluster: Cluster,
  index: string,
  id: string,
): Promise<Stored<string> | "no index" | undefined> {
  type Answer = Found & { _source?: { record?: unknown } };
  const query = { preference: "_primary_first" };
  const request = { method: "GET", path: `/${index}/_doc/${id}`, query, allow: [400, 404] } as const;
  let { status, body } = await cluster.send<Answer>(request);
  // A request for an alias may reach the index that a rebuild has just replaced and deleted.
  if (status === 404 && body.error && body.error.index !== index)
    ({ status, body } = await cluster.send<Answer>(request));
  if (status === 404 && body.error) return "no index";
  if (body.error?.type === "index_closed_exception") throw cluster.failure(`"${index}" has been closed`);
  return storedIn(body, body._source?.record);
}

/**
 * For a run, which must never build on an older record. An update that changes nothing gives the latest, because a
 * replica that takes over holds writes back until it has caught up.
 */
export async function readLatestRecord(
  cluster: Cluster,
  index: string,
  id: string,
): Promise<Stored<string> | undefined> {
  type Item = Found & { status: number; error?: Fault; get?: { _source?: { record?: unknown } } };
  const lines = Buffer.from(`${JSON.stringify({ update: { _id: id, _source: true } })}\n{"doc":{}}\n`);
  const { body } = await cluster.send<{ items: [{ update: Item }] }>(
    { method: "POST", path: `/${loadingAlias(index)}/_bulk`, query: { require_alias: true }, body: lines },
    ({ items: [{ update }] }) => !isTransient(update.status, update.error),
  );
  const [{ update }] = body.items;
  if (update.error && update.error.type !== "document_missing_exception") throw cluster.failure(reasonOf(update.error));
  return storedIn(update, update.get?._source?.record);
}

/** False if the record is no longer as `condition` expects. */
export async function writeRecord(
  cluster: Cluster,
  index: string,
  id: string,
  value: unknown,
  condition: Json,
): Promise<boolean> {
  const body = { record: JSON.stringify(value) };
  const { status } = await cluster.send({
    method: "PUT",
    path: `/${index}/_doc/${id}`,
    query: condition,
    body,
    allow: [409],
  });
  if (status !== 409) return true;
  // A request that is repeated after its answer was lost conflicts with itself.
  const stored = await readRecord(cluster, index, id);
  return typeof stored === "object" && stored.value === body.record;
}

function headIn({ location }: Cluster, stored: Stored<string>): Stored<Head> {
  return { ...stored, value: readState<Head>(stored.value, location) };
}

/** For a search: the latest commit, if there is one. */
export async function readHead(cluster: Cluster): Promise<Stored<Head> | undefined> {
  for (let attempt = 0, since = Date.now(); ; await backOff(attempt++)) {
    const stored = await readRecord(cluster, cluster.url.name, HEAD_ID);
    if (stored === "no index") return undefined;
    if (stored) return headIn(cluster, stored);
    // This throws for someone else's index. In ours, a replica that has just taken over may not show the head yet.
    await readCatalog(cluster);
    if (Date.now() - since > cluster.patience)
      throw cluster.failure("its last commit is missing. Are its nodes running?");
  }
}

/** The same for a run. */
export async function readLatestHead(cluster: Cluster): Promise<Stored<Head> | undefined> {
  const { live } = await readCatalog(cluster);
  if (live === undefined) return undefined;
  const stored = await readLatestRecord(cluster, live, HEAD_ID);
  if (stored === undefined)
    throw new SwishError("index-damaged", cluster.failure("its last commit is missing. Rebuild it").message);
  return headIn(cluster, stored);
}
