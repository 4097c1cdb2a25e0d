// A site on loopback that changes from day to day, and that knows what a search of it should find.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { links, serve, typed } from "../spider/site.js";
import { projectRoot } from "../support/programs.js";

const WORD_FILE = readFileSync(join(projectRoot, "examples/documents/files/minutes.doc"));
/** Only the sitemap leads to the documents of the last. */
const SECTIONS = ["news", "papers", "unlinked"];
const DAY = 86_400_000;

function pdfOf(word) {
  const content = `BT /F1 12 Tf 20 50 Td (${word}) Tj ET`;
  const objects = [
    "<</Type/Catalog/Pages 2 0 R>>",
    "<</Type/Pages/Kids[3 0 R]/Count 1>>",
    "<</Type/Page/Parent 2 0 R/MediaBox[0 0 200 100]/Contents 4 0 R/Resources<</Font<</F1 5 0 R>>>>>>",
    `<</Length ${content.length}>>\nstream\n${content}\nendstream`,
    "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>",
  ];
  let text = "%PDF-1.4\n";
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    table += `${String(text.length).padStart(10, "0")} 00000 n \n`;
    text += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  return `${text}${table}trailer\n<</Size ${objects.length + 1}/Root 1 0 R>>\nstartxref\n${text.length}\n%%EOF\n`;
}

function wordFileOf(word) {
  const file = Buffer.from(WORD_FILE);
  file.write(word, file.indexOf("slipway", 0, "utf16le"), "utf16le");
  return file;
}

const FORMATS = {
  html: ["text/html", (word) => `<title>A page</title><p>${word}`],
  pdf: ["application/pdf", pdfOf],
  doc: ["application/msword", wordFileOf],
};

/** A generator of whole numbers below a bound (Park and Miller's). */
export function seededRandom(seed) {
  let state = (Math.abs(seed) % 2147483646) + 1;
  return (bound) => {
    state = (state * 48271) % 2147483647;
    return state % bound;
  };
}

export class ChangingSite {
  /** By path. Each version of each document holds one `word` of its own, always of the same length. */
  documents = new Map();
  /** Answers a path in the site's place, or returns undefined. */
  interfere = () => undefined;
  #random;
  #serial = 0;
  #today = Date.UTC(2020, 0, 1);

  static async start(t, random) {
    const site = new ChangingSite();
    site.#random = random;
    for (const section of SECTIONS) {
      for (const format of ["html", "html", "html", "html", "html", "pdf", "doc"]) site.add(section, format);
    }
    site.origin = (await serve(t, { "*": (request) => site.interfere(request.url) ?? site.#answer(request) })).origin;
    return site;
  }

  pick(suffix = "") {
    const paths = [...this.documents.keys()].filter((path) => path.endsWith(suffix));
    return paths[this.#random(paths.length)];
  }

  add(section, format) {
    this.edit(`/${section}/${this.#serial}.${format}`);
  }

  edit(path, modified = this.#today) {
    this.documents.set(path, { word: `zq${10_000 + this.#serial++}`, modified });
    return path;
  }

  /** A day's work: an addition, a deletion, an edit, and one that keeps the document's size and time. */
  passDay() {
    this.#today += DAY;
    const gone = this.pick();
    this.documents.delete(gone);
    this.add(gone.split("/")[1], gone.split(".")[1]);
    this.edit(this.pick());
    const path = this.pick();
    this.edit(path, this.documents.get(path).modified);
  }

  sitemap() {
    const urls = this.#pathsIn("unlinked").map((path) => `<url><loc>${this.origin}${path}</loc></url>`);
    return `<?xml version="1.0"?><urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">${urls.join("")}</urlset>`;
  }

  #pathsIn(section) {
    return [...this.documents.keys()].filter((path) => path.startsWith(`/${section}/`));
  }

  #answer({ url, headers }) {
    if (url === "/") return `Home ${links("/news/", "/papers/")}`;
    if (url === "/news/" || url === "/papers/") return `Section ${links(...this.#pathsIn(url.slice(1, -1)))}`;
    if (url === "/sitemap.xml") return typed("application/xml", this.sitemap());
    const document = this.documents.get(url);
    if (!document) return { status: 404 };
    const etag = `"${createHash("sha1").update(document.word).digest("hex")}"`;
    if (headers["if-none-match"] === etag) return { status: 304 };
    const [type, bodyOf] = FORMATS[url.split(".")[1]];
    return typed(type, bodyOf(document.word), { etag, "last-modified": new Date(document.modified).toUTCString() });
  }
}
