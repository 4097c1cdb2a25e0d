import { type Index, joinIndexes, openIndex } from "../../library/open-index.js";
import { type ErrorCode, SwishError } from "../../model/errors.js";
import type { NamedIndex } from "../index-names.js";
import { FollowedIndex } from "./followed-index.js";
import type { ServedHeader, ServedIndex } from "./messages.js";

const CHECK_INTERVAL = 200;

/** `names` are those of the indexes that `index` joins, in order. */
type Work<Result> = (index: Index, names: readonly string[]) => Promise<Result>;

function hasCode(error: unknown, ...codes: ErrorCode[]): error is SwishError {
  return error instanceof SwishError && codes.includes(error.code);
}

/** Copies only what pages need, since the location is private and reading `words` walks the whole dictionary. */
function servedHeaderOf({ headers: [header] }: Index): ServedHeader {
  const { name, description, indexedAt, documents, bytes, fields, properties } = header;
  const { storesText, preset, syntax, defaultOperator } = header;
  return {
    name,
    description,
    indexedAt,
    documents,
    bytes,
    fields,
    properties,
    storesText,
    preset,
    syntax,
    defaultOperator,
  };
}

/** The served indexes. Each is followed by itself, so that a bad one holds back no other. */
export class FollowedIndexes {
  readonly #byName = new Map<string, FollowedIndex>();
  readonly #running = new Set<Promise<unknown>>();
  readonly #closing = new Set<Promise<unknown>>();
  #timer: NodeJS.Timeout | undefined;

  static async open(named: readonly NamedIndex[], onChange: (state: ServedIndex[]) => void): Promise<FollowedIndexes> {
    const all = new FollowedIndexes();
    const listener = { onChange: () => onChange(all.#state()), onRetire: (snapshot: Index) => all.#retire(snapshot) };
    try {
      for (const { name, location } of named) {
        all.#byName.set(name, new FollowedIndex(location, await openIndex(location), listener));
      }
    } catch (error) {
      await all.close();
      throw error;
    }
    all.#timer = setInterval(() => {
      for (const followed of all.#byName.values()) followed.refresh();
    }, CHECK_INTERVAL);
    listener.onChange();
    return all;
  }

  /** Works on the chosen indexes, or on all. */
  async use<Result>(chosen: readonly string[] | undefined, work: Work<Result>): Promise<Result> {
    const entries = [...this.#byName].filter(([name]) => chosen?.includes(name) ?? true);
    const names = entries.map(([name]) => name);
    const members = entries.map(([, followed]) => followed);
    const snapshots = members.map(({ snapshot }) => snapshot);
    const isOutdated = (): boolean => members.some(({ snapshot }, position) => snapshot !== snapshots[position]);
    try {
      return await this.#track(work(joinIndexes(snapshots), names));
    } catch (error) {
      if (!hasCode(error, "index-damaged", "index-changed")) throw error;
      // A file that was overwritten in place looks damaged to its old snapshot.
      await Promise.all(members.map((followed) => followed.refresh()));
      if (error.code === "index-damaged") {
        // To find the damaged index, retry with each one in turn replaced by its earlier snapshot.
        for (const [position, suspect] of members.entries()) {
          if (isOutdated() || suspect.reserve === undefined) continue;
          const trial = this.#track(work(joinIndexes(snapshots.with(position, suspect.reserve)), names));
          const [{ status }] = await Promise.allSettled([trial]);
          if (status === "fulfilled" && !isOutdated()) suspect.fallBack(error.message);
        }
      }
      if (!isOutdated()) throw error;
      return this.use(chosen, work);
    }
  }

  /** Waits for the work under way. */
  async close(): Promise<void> {
    clearInterval(this.#timer);
    await Promise.all([...this.#byName.values()].map((followed) => followed.close()));
    await Promise.all(this.#closing);
  }

  #state(): ServedIndex[] {
    return [...this.#byName].map(([name, { snapshot, problem }]) => ({
      name,
      header: servedHeaderOf(snapshot),
      problem,
    }));
  }

  #track<Result>(running: Promise<Result>): Promise<Result> {
    this.#running.add(running);
    return running.finally(() => this.#running.delete(running));
  }

  #retire(snapshot: Index): void {
    const closing: Promise<unknown> = Promise.allSettled(this.#running)
      .then(() => Promise.allSettled([snapshot.close()]))
      .then(() => this.#closing.delete(closing));
    this.#closing.add(closing);
  }
}
