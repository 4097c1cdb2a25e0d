import { ownFieldName } from "../model/names.js";
import { ApiParameters, MAX_LIMIT, readSearchOptions } from "./api-parameters.js";
import { Refusal } from "./refusal.js";
import { jsonReply, type Reply } from "./reply.js";
import { searchAnswer } from "./search-answer.js";
import { chosenIndexes, searchSite } from "./searching.js";
import type { Site } from "./site.js";

/** How far before a word its field's name is sought. */
const FIELD_REACH = 100;

export async function searchReply(site: Site, queryString: URLSearchParams): Promise<Reply> {
  const parameters = new ApiParameters(queryString);
  const query = parameters.text("q");
  const options = readSearchOptions(site, parameters);
  parameters.refuseTheRest();
  const needsQuery = !options.browse && Object.keys(options.contains ?? {}).length === 0;
  if (query === undefined && needsQuery) throw new Refusal(400, "no-search-words", 'Give the query as "q".');
  const found = await searchSite(site, query ?? "", options);
  return jsonReply(searchAnswer(found, options, site));
}

/** The field that `text` ends in, as `author=` and `author:"` do, if all the chosen indexes have it. */
function typedField({ pool }: Site, chosen: readonly string[] | undefined, text: string): string | undefined {
  const typed = /([^\s(+-][^\s(=:]*)[=:][("]*$/.exec(text.slice(-FIELD_REACH))?.[1].toLowerCase() ?? "";
  const indexes = pool.indexes.filter(({ name }) => chosen?.includes(name) ?? true);
  return indexes.every(({ header }) => ownFieldName(header.fields, typed) !== undefined) ? typed : undefined;
}

/** Completes the last word of a query. */
export async function suggestReply(site: Site, queryString: URLSearchParams): Promise<Reply> {
  const parameters = new ApiParameters(queryString);
  const query = parameters.text("q") ?? "";
  const prefix = query.split(/[^\p{L}\p{M}\p{N}]/u).at(-1) ?? "";
  const before = query.slice(0, -prefix.length);
  const indexes = chosenIndexes(site, parameters.all("index"));
  const field = parameters.text("field");
  const options = {
    indexes,
    field: typedField(site, indexes, before) ?? field,
    limit: parameters.count("limit", MAX_LIMIT) ?? 8,
    timeLimit: site.timeLimit,
  };
  parameters.refuseTheRest();
  const completions = prefix === "" ? [] : await site.pool.run("complete", prefix, options);
  return jsonReply({
    suggestions: completions.map((completion) => ({ ...completion, query: before + completion.word })),
  });
}

export function indexesReply(site: Site): Reply {
  const indexes = site.pool.indexes.map(({ name, header }) => ({
    name,
    title: header.name || name,
    description: header.description,
    documents: header.documents,
    indexedAt: header.indexedAt,
    fields: header.fields.map((field) => field.name),
    properties: header.properties.map((property) => ({ name: property.name, type: property.type })),
  }));
  return jsonReply({ indexes });
}

export function healthReply({ pool }: Site): Reply {
  const status = pool.health;
  return jsonReply({ status }, status === "unavailable" ? 503 : 200);
}
