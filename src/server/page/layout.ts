import type { Refusal } from "../refusal.js";
import type { Reply } from "../reply.js";
import type { Site } from "../site.js";
import { shortened } from "./formats.js";
import { type Content, html } from "./html.js";

interface Page {
  readonly status?: number;
  /** What comes before the site's name in the window's title. Only the front page has none. */
  readonly title?: string;
  readonly masthead?: Content;
  readonly content: Content;
}

function siteTitle({ options, pool }: Site): string {
  const { indexes } = pool;
  return options.title ?? ((indexes.length === 1 && indexes[0].header.name) || "Search");
}

export function pageReply(site: Site, { status = 200, title, masthead, content }: Page): Reply {
  const { assets, options } = site;
  const name = siteTitle(site);
  const stylesheets = ["search.css", "site.css"].map((file) => assets.addressOf(file));
  const page = html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${title !== undefined && html`<meta name="robots" content="noindex, nofollow">`}
<title>${title !== undefined && `${shortened(title)} – `}${name}</title>
<link rel="icon" href="${assets.addressOf("icon.svg")}">
${stylesheets.map((address) => address && html`<link rel="stylesheet" href="${address}">`)}
</head>
<body>
<a class="skip" href="#content">Skip to the content</a>
${{ markup: options.header ?? "" }}
<header class="masthead"><div class="column">
<h1><a class="home" href="${site.basePath}/">${name}</a></h1>
${masthead}
</div></header>
<main id="content" class="column" tabindex="-1">
${content}
</main>
${{ markup: options.footer ?? "" }}
</body>
</html>
`;
  return { status, headers: { "Content-Type": "text/html; charset=utf-8" }, body: page.markup };
}

export function refusalPage(site: Site, { status, message }: Refusal): Reply {
  const content = html`<div class="prose"><h2>${message}</h2>
<p><a href="${site.basePath}/">Go to the search page</a></p></div>`;
  return pageReply(site, { status, title: `Error ${status}`, content });
}
