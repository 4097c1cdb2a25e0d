import { built, open } from "../search/support.js";

/** The preset's word rules and ranking, without typos, so that a near miss cannot pass for a find. */
export const WORDS = `EnableAltSearchSyntax yes
StoreText yes
Language auto
FoldAccents yes
CompoundWords yes
JoinLines yes
RankQuestions yes
`;

export const FILLER = " Then come other matters, which go on and on.".repeat(5);

export function inLanguage(language, text) {
  return `<html lang="${language}"><body>${text}</body></html>`;
}

export async function wordIndex(documents, directives = "") {
  return open(await built(documents, WORDS + directives));
}

/** The first hit's snippet, with what matched in brackets. */
export async function marked(index, query) {
  const { hits } = await index.search(query, { snippets: true });
  return hits[0].snippet.map(({ text, match }) => (match ? `[${text}]` : text)).join("");
}
