#!/bin/sh
//usr/bin/env true; exec sh "$(dirname "$(realpath "$0")")/../scripts/run-built.sh" "$0" "$@"
import { setFlagsFromString } from "node:v8";
import type { Document } from "swish-stream";
import type { SourceContext, SourceDocument, SourceFailure } from "../src/model/source-document.js";
import { formatContentType } from "../src/protocol/content-type.js";
import { Crawl } from "../src/sources/http/crawl.js";
import { formatOfMediaType, mediaTypeByName } from "../src/sources/http/media-types.js";
import type { Options } from "./lib/options.js";
import { type Produced, runProducer } from "./lib/producer.js";
import { planSpider, spiderOptionNames } from "./lib/spider-config.js";

const help = `Usage: swish-spider [OPTION...] URL...
       swish-spider [OPTION...] CONFIG.json [URL...]

Crawls http:, https:, ftp: or file: URLs, and prints their documents for an indexer:
  swish-spider https://example.org/ | swish-stream -S prog -i stdin

What to crawl
  --include REGEX      fetch only the URLs that match (repeatable)
  --exclude REGEX      do not fetch the URLs that match (repeatable)
  --same-host HOST     another name of the first URL's site (repeatable)
  --follow-queries     follow links that have a query string
  --all-types          also fetch pictures, sound, styles, scripts and archives
  --ignore-robots      disregard robots.txt, robots tags and nofollow
  --ignore-sitemaps    do not look for sitemaps
Limits
  --max-depth N        links away from a start URL; 0 is the start alone
  --max-pages N        documents in all
  --max-size SIZE      of one document, after decompression (32M)
  --max-time SECONDS   for the whole crawl
Requests
  --delay SECONDS      between requests to a host (0, or robots.txt's Crawl-delay)
  --concurrency N      requests at once (4)
  --timeout SECONDS    for one whole reply (30)
  --retries N          after a passing failure (2)
  --user-agent TEXT    (swish-spider/1.0)
  --proxy URL          for http: and https:; or "env" to follow http_proxy,
                       https_proxy and no_proxy
  --user NAME:PASSWORD, --header 'NAME: VALUE', --cookie NAME=VALUE
                       sent to the first URL's site and to no other
The run
  --state FILE         keep a copy of the site, ask only for changes, and mark
                       unchanged or failing pages for swish-stream --sync
  --config FILE        these options as JSON, with "urls"
  --quiet, --verbose   print warnings alone, or every URL
`;

const LOSSES: readonly SourceFailure["failure"][] = ["unreadable", "unreadable-folder", "too-large"];

function toDocument(page: SourceDocument): Document {
  const { path, mediaType, charset, fileName, modified, noContents, updateMode } = page;
  const type = formatOfMediaType(mediaType);
  // Swish-e warns of a Content-Type header, so it is sent only where nothing else tells the type and the name.
  const isTold = fileName === undefined && (type || mediaType === mediaTypeByName(path));
  const contentType = isTold ? undefined : formatContentType(page);
  const date = modified === undefined ? undefined : new Date(modified * 1000);
  return { path, body: page.read(), modified: date, type, contentType, charset, noContents, updateMode };
}

async function* documents(options: Options, tell: (message: string) => void): AsyncGenerator<Produced> {
  const { sites, stateFile, verbosity } = planSpider(options);
  const context: SourceContext = {
    warn: (message) => tell(`warning: ${message}`),
    report: (level, message) => level <= verbosity && tell(message),
  };
  const state = stateFile
    ? new (await import("../src/sources/http/crawl-state.js")).CrawlState(stateFile, context.warn)
    : undefined;
  let sent = 0;
  try {
    for (const crawl of sites.map((site) => new Crawl(site, context, state))) {
      for await (const item of crawl.items()) {
        if (!("failure" in item)) sent++;
        else if (LOSSES.includes(item.failure)) context.warn(item.message);
        yield "failure" in item ? item : toDocument(item);
      }
    }
    state?.commit(sent);
  } finally {
    state?.close();
  }
}

// V8's optimiser would take a third of a short crawl's CPU time, and repays only a long one.
setFlagsFromString("--no-opt");
setTimeout(setFlagsFromString, 1000, "--opt").unref();

runProducer({ name: "swish-spider", help, ...spiderOptionNames, documents });
