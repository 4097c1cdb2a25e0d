import { byteSize, counted, grouped } from "../../model/quantities.js";
import { formatAge, shortened } from "../page/formats.js";
import { type Html, html } from "../page/html.js";
import { pageReply } from "../page/layout.js";
import type { Reply } from "../reply.js";
import type { Site } from "../site.js";
import type { QueryCount } from "./query-log.js";
import type { Rebuild } from "./rebuilder.js";

const LISTED_QUERIES = 20;
const OUTCOMES = { running: "is running", succeeded: "succeeded", failed: "failed, and left the index as it was" };

interface RebuildForm {
  readonly action: string;
  readonly latest?: Readonly<Rebuild>;
}

function age(date: Date): Html {
  return html`<time datetime="${date.toISOString()}" title="${date.toISOString()}">${formatAge(date)}</time>`;
}

function indexesSection(site: Site): Html {
  const { indexes } = site.pool;
  const rows = indexes.map(
    ({ name, header }) => html`<tr><td>${name}</td><td class="number">${grouped(header.documents)}</td>
<td class="number">${header.bytes === undefined ? "unknown" : byteSize(header.bytes)}</td>
<td class="number">${age(header.indexedAt)}</td></tr>`,
  );
  return html`<section><h2>Indexes</h2>
${indexes.map(({ problem }) => problem && html`<p class="problem">${problem}</p>`)}
<table><thead><tr><th>Name</th><th class="number">Documents</th><th class="number">Size</th>
<th class="number">Written</th></tr></thead><tbody>${rows}</tbody></table></section>`;
}

function rebuildReport({ startedAt, outcome, output }: Rebuild): Html {
  return html`<p role="status" class="${outcome === "failed" ? "problem" : "aside"}">
The rebuild that started ${age(startedAt)} ${OUTCOMES[outcome]}.</p>
${output !== "" && html`<pre>${output.trim()}</pre>`}`;
}

function rebuildSection({ action, latest }: RebuildForm): Html {
  return html`<section><h2>Rebuild</h2>
${latest ? rebuildReport(latest) : html`<p class="aside">Searches go on while the index is rebuilt.</p>`}
<form method="post" action="${action}">
<button class="button" ${latest?.outcome === "running" && html`disabled`}>Rebuild now</button></form></section>`;
}

function queriesSection(site: Site, heading: string, counts: readonly QueryCount[]): Html {
  const rows = counts.slice(0, LISTED_QUERIES).map(
    ({ query, searches, total }) => html`<tr>
<td><a href="${site.basePath}/?${String(new URLSearchParams({ q: query }))}">${shortened(query, 80)}</a></td>
<td class="number">${grouped(searches)}</td><td class="number">${grouped(total)}</td></tr>`,
  );
  const table = html`<table><thead><tr><th>Query</th><th class="number">Searches</th><th class="number">Hits</th></tr>
</thead><tbody>${rows}</tbody></table>`;
  return html`<section><h2>${heading}</h2>${rows.length > 0 ? table : html`<p class="aside">None yet.</p>`}</section>`;
}

export function statusPage(site: Site, form: RebuildForm | undefined): Reply {
  const log = site.queryLog;
  const counts = log?.commonest() ?? [];
  const fruitless = counts.filter(({ total }) => total === 0);
  const searches = counted(log?.searches ?? 0, "search", "searches");
  return pageReply(site, {
    title: "Status",
    masthead:
      log &&
      html`<p class="tagline"><strong>Status</strong> · ${searches} since the server started, ${age(log.since)}.</p>`,
    content: html`<div class="status">${indexesSection(site)}${form && rebuildSection(form)}<div class="queries">
${queriesSection(site, "Commonest queries", counts)}${queriesSection(site, "Queries with no hits", fruitless)}
</div></div>`,
  });
}
