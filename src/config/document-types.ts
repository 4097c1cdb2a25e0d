import type { DocumentType, SourceDocument } from "../model/source-document.js";
import type { ContentSettings } from "./schema.js";

const HTML: DocumentType = { format: "html", legacy: false };
const XML: DocumentType = { format: "xml", legacy: false };
const TEXT: DocumentType = { format: "text", legacy: false };

const XML_SUFFIXES = "xml rss atom rdf svg xsd xsl xslt dita docbook opml";

/** Suffixes of server pages (.php, .pl, .py as a CGI program) mean HTML in a URL, so these count for files alone. */
const SOURCE_CODE_SUFFIXES =
  "c h cc cpp cxx hh hpp cs java kt scala go rs swift m js mjs cjs jsx ts tsx py rb pl pm lua r sh bash zsh sql " +
  "css scss hs ml el lisp clj erl ex tcl vb pas f90 asm diff patch";

const TEXT_SUFFIXES =
  "txt text md markdown rst adoc asciidoc org tex pod log csv tsv json jsonl yaml yml toml ini conf";

const PAGE_SUFFIX = /\.([psx]?html?|php|aspx?|jsp|cfm)$/;

let typesByExtension: ReadonlyMap<string, DocumentType | "source-code"> | undefined;

function typeOfMedia(mediaType: string): DocumentType | undefined {
  if (mediaType === "text/html" || mediaType === "application/xhtml+xml") return HTML;
  if (mediaType.endsWith("/xml") || mediaType.endsWith("+xml")) return XML;
  return mediaType.startsWith("text/") || mediaType.endsWith("json") ? TEXT : undefined;
}

function typeByExtension(path: string): DocumentType | undefined {
  typesByExtension ??= new Map<string, DocumentType | "source-code">([
    ...XML_SUFFIXES.split(" ").map((suffix) => [suffix, XML] as const),
    ...TEXT_SUFFIXES.split(" ").map((suffix) => [suffix, TEXT] as const),
    ...SOURCE_CODE_SUFFIXES.split(" ").map((suffix) => [suffix, "source-code"] as const),
  ]);
  const dot = path.lastIndexOf(".");
  const type = dot < 0 ? undefined : typesByExtension.get(path.slice(dot + 1));
  if (!path.includes("://")) return type === "source-code" ? TEXT : type;
  // The dot of a bare host name starts no suffix.
  return type === "source-code" || path.indexOf("/", path.indexOf("://") + 3) < 0 ? undefined : type;
}

/** The parser of a document: its stated type, IndexContents, its media type, DefaultContents, its suffix, or HTML. */
export function documentTypeOf(
  document: Pick<SourceDocument, "path" | "type" | "mediaType">,
  content: ContentSettings,
): DocumentType {
  if (document.type) return document.type;
  const path = document.path.toLowerCase();
  return (
    content.typesBySuffix.find(({ suffix }) => path.endsWith(suffix))?.type ??
    (document.mediaType === undefined ? undefined : typeOfMedia(document.mediaType)) ??
    content.defaultType ??
    typeByExtension(path) ??
    HTML
  );
}

/** Who has chosen a parser for a name: the user, with IndexContents, or the common suffixes and media types. */
export type NamedParser = "configured" | "common";

/** Undefined where `documentTypeOf` could only fall back on its default. */
export function namedParser(
  { path, mediaType }: Pick<SourceDocument, "path" | "mediaType">,
  content: ContentSettings,
): NamedParser | undefined {
  const name = path.toLowerCase();
  if (content.typesBySuffix.some(({ suffix }) => name.endsWith(suffix))) return "configured";
  const isKnown = PAGE_SUFFIX.test(name) || typeByExtension(name) || (mediaType && typeOfMedia(mediaType));
  return isKnown ? "common" : undefined;
}

/** DefaultCharset, or undefined where encodings are to be detected. Older indexes show it by its value alone. */
export function statedCharset({ defaultCharset, hasDefaultCharset }: ContentSettings): string | undefined {
  return hasDefaultCharset || defaultCharset !== "windows-1252" ? defaultCharset : undefined;
}
