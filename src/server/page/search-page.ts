import { SwishError } from "../../model/errors.js";
import { FOLDER_FACET } from "../../model/names.js";
import type { SearchOptions } from "../../search/search-options.js";
import { type Found, hasProperty } from "../pool/messages.js";
import { refusalOf } from "../refusal.js";
import { type Reply, redirectReply, withHeaders } from "../reply.js";
import { searchSite } from "../searching.js";
import type { Site } from "../site.js";
import { correctionNotice, noHits, refused, someWordsNotice, welcome } from "./advice.js";
import { pageReply } from "./layout.js";
import { PageState } from "./page-state.js";
import { pageCount, results } from "./results.js";
import { searchForm } from "./search-form.js";
import type { Wording } from "./wording.js";

/** Without the preset, a run of these scripts is one phrase. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;

/** A rebuilt index, or the ones that the visitor chose, may lack a property that the site counts. */
function countableFacets({ site, indexes: chosen }: PageState): string[] {
  const indexes = site.pool.indexes.filter(({ name }) => chosen.length === 0 || chosen.includes(name));
  return site.facets.filter((facet) => facet === FOLDER_FACET || hasProperty(indexes, facet));
}

/** The words that a query asks for, without its operators, field names, quotes and wildcards. */
function wantedWords({ query, syntax }: PageState): string {
  const unwanted =
    syntax === "simple" ? /(?<!\S)-(?!-)(?:"[^"]*"|\S+)/g : /(?<![^\s(])not\s+(?:"[^"]*"|\([^()]*\)|\S+)/gi;
  const words = query.replace(unwanted, " ").split(/[\s"()]+/);
  return words
    .filter((word) => syntax === "simple" || !/^(?:and|or|near\d*)$/i.test(word))
    .map((word) => word.replace(/^\+|^[\w.]+=|\?+$/g, ""))
    .flatMap((word) =>
      UNSPACED.test(word)
        ? Array.from(new Intl.Segmenter(undefined, { granularity: "word" }).segment(word), ({ segment }) => segment)
        : word,
    )
    .join(" ")
    .trim();
}

/** The pages with some of the words, for a query that has no hits. */
async function searchSomeWords(state: PageState, options: SearchOptions): Promise<Found | undefined> {
  const words = wantedWords(state);
  if (words === "" || (words === state.query && !/\s/.test(words))) return undefined;
  const loose: SearchOptions = { ...options, syntax: "simple", defaultOperator: "or", suggest: false };
  return searchSite(state.site, words, loose, { isLogged: false }).catch((error: unknown) => {
    // The query itself has been answered, and that answer stands.
    if (error instanceof SwishError && error.code === "query-too-costly") return undefined;
    throw error;
  });
}

export async function searchPage(site: Site, parameters: URLSearchParams, wording: Wording): Promise<Reply> {
  const state = new PageState(site, parameters, wording);
  const frame = { wording, masthead: searchForm(state) };
  if (state.query === "" && !state.isBrowsing) return pageReply(site, { ...frame, content: welcome(state) });
  const title = state.query || wording.say("browse");
  try {
    const options = state.searchOptions(countableFacets(state));
    const exact = await searchSite(site, state.query, options, { isLogged: !state.isBrowsing });
    const found = exact.total > 0 ? exact : await searchSomeWords(state, options);
    if (!found?.total) return pageReply(site, { ...frame, title, content: noHits(state, exact.suggestion) });
    const last = pageCount(found.total);
    if (state.page > last) return redirectReply(state.addressWith({ page: String(last) }));
    const notice =
      found === exact
        ? exact.suggestion !== undefined && correctionNotice(state, exact.suggestion)
        : someWordsNotice(state, exact.suggestion);
    return pageReply(site, { ...frame, title, content: [notice, results(state, found)] });
  } catch (error) {
    const refusal = refusalOf(error, site.warn);
    const { status, headers } = refusal;
    return withHeaders(pageReply(site, { ...frame, status, title, content: refused(state, refusal) }), headers);
  }
}
