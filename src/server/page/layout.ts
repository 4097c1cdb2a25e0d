import type { Refusal } from "../refusal.js";
import type { Reply } from "../reply.js";
import type { Site } from "../site.js";
import { shortened } from "./formats.js";
import { type Content, html } from "./html.js";
import { type Wording, wordingFor } from "./wording.js";

interface Page {
  readonly status?: number;
  /** What comes before the site's name in the window's title. Only the front page has none. */
  readonly title?: string;
  /** Default: English. */
  readonly wording?: Wording;
  readonly masthead?: Content;
  readonly content: Content;
}

function siteTitle({ options, pool }: Site, wording: Wording): string {
  const { indexes } = pool;
  return options.title ?? ((indexes.length === 1 && indexes[0].header.name) || wording.say("search"));
}

export function pageReply(
  site: Site,
  { status = 200, title, wording = wordingFor([]), masthead, content }: Page,
): Reply {
  const { assets, options } = site;
  const name = siteTitle(site, wording);
  const stylesheets = ["search.css", "site.css"].map((file) => assets.addressOf(file));
  const page = html`<!doctype html>
<html lang="${wording.language}" dir="${wording.direction}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${title !== undefined && html`<meta name="robots" content="noindex, nofollow">`}
<title>${title !== undefined && `${shortened(title)} – `}${name}</title>
<link rel="icon" href="${assets.addressOf("icon.svg")}">
${stylesheets.map((address) => address && html`<link rel="stylesheet" href="${address}">`)}
</head>
<body>
<a class="skip" href="#content">${wording.say("skip")}</a>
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
  return {
    status,
    headers: { "Content-Type": "text/html; charset=utf-8", Vary: "Accept-Language" },
    body: page.markup,
  };
}

export function refusalPage(site: Site, { status, message }: Refusal, wording: Wording): Reply {
  const content = html`<div class="prose"><h2>${status === 404 ? wording.say("notFound") : message}</h2>
<p><a href="${site.basePath}/">${wording.say("toSearch")}</a></p></div>`;
  return pageReply(site, { status, title: `Error ${status}`, wording, content });
}
