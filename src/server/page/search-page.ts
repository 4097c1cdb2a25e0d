import { FOLDER_FACET, hasProperty } from "../properties.js";
import { refusalOf } from "../refusal.js";
import { type Reply, redirectReply, withHeaders } from "../reply.js";
import { searchSite } from "../searching.js";
import type { Site } from "../site.js";
import { noHits, refused, welcome } from "./advice.js";
import { pageReply } from "./layout.js";
import { PageState } from "./page-state.js";
import { pageCount, results } from "./results.js";
import { searchForm } from "./search-form.js";

/** A rebuilt index, or the ones that the visitor chose, may lack a property that the site counts. */
function countableFacets({ site, indexes: chosen }: PageState): string[] {
  const indexes = site.pool.indexes.filter(({ name }) => chosen.length === 0 || chosen.includes(name));
  return site.facets.filter((facet) => facet === FOLDER_FACET || hasProperty(indexes, facet));
}

export async function searchPage(site: Site, parameters: URLSearchParams): Promise<Reply> {
  const state = new PageState(site, parameters);
  const masthead = searchForm(state);
  const title = state.query;
  if (state.query === "") return pageReply(site, { masthead, content: welcome(state) });
  try {
    const found = await searchSite(site, state.query, state.searchOptions(countableFacets(state)));
    if (found.total === 0) return pageReply(site, { title, masthead, content: noHits(state, found.suggestion) });
    const last = pageCount(found.total);
    if (state.page > last) return redirectReply(state.addressWith({ page: String(last) }));
    return pageReply(site, { title, masthead, content: results(state, found) });
  } catch (error) {
    const refusal = refusalOf(error, site.warn);
    const { status, headers } = refusal;
    return withHeaders(pageReply(site, { status, title, masthead, content: refused(state, refusal) }), headers);
  }
}
