// <swish-search src="/search/">: a search box for an export or for `serve`.
import { FOLDER_FACET } from "../../model/names.js";
import type { SearchOptions } from "../../search/search-options.js";
import { en, type MessageKey, type Messages } from "../../server/page/translations/en.js";
import { Wording } from "../../server/page/wording.js";
import type { Found, SearchSource } from "../search-source.js";
import { button, element, facetGroups, hitItem } from "./results.js";
import { STYLES } from "./styles.js";

/** The build fills this in. */
declare const TRANSLATED_LANGUAGES: readonly string[];

const PAGE_SIZE = 10;
const FACET_VALUES = 8;
const TYPING_PAUSE_MILLISECONDS = 120;
const SNIPPET_LENGTH = 150;
/** The pixels that a dropdown leaves free at the window's edge. */
const WINDOW_MARGIN = 8;
/** The last word is searched as a prefix from three letters on. A shorter one would fetch too many words. */
const HALF_TYPED = /[\p{L}\p{N}]{3}$/u;

/** By code, the errors that the visitor can cure. */
const EXPLANATIONS = new Map<string | undefined, MessageKey>([
  ["no-search-words", "noWords"],
  ["query-too-costly", "tooBroad"],
]);

const sheet = new CSSStyleSheet();
sheet.replaceSync(STYLES);

function ownMessages(json: string | null): Partial<Messages> {
  try {
    return { ...JSON.parse(json ?? "{}") };
  } catch {
    console.error('swish-search: the attribute "messages" must be JSON, such as {"more": "Show more"}');
    return {};
  }
}

async function wordingOf(tag: string, own: Partial<Messages>): Promise<Wording> {
  const [base] = tag.toLowerCase().split("-");
  const load = async (): Promise<Messages> => (await import(new URL(`wording/${base}.js`, import.meta.url).href))[base];
  const isTranslated = base !== "en" && TRANSLATED_LANGUAGES.includes(base);
  const messages = isTranslated ? await load().catch(() => undefined) : undefined;
  const language = messages !== undefined || Object.keys(own).length > 0 ? base : "en";
  return new Wording(/^[a-z]{2,3}$/.test(language) ? language : "en", { ...en, ...messages, ...own });
}

async function openSource(src: string | null): Promise<SearchSource> {
  const folder = src ? new URL(src.replace(/\/?$/, "/"), document.baseURI) : new URL(".", import.meta.url);
  // Otherwise markup that slipped into a page could make it run anyone's script.
  if (![location.origin, new URL(import.meta.url).origin].includes(folder.origin)) {
    throw new Error(`swish-search: load the script from ${folder}swish-search.js to search there`);
  }
  const { openIndex } = await import(new URL("search.js", folder).href);
  return openIndex(folder);
}

class SwishSearch extends HTMLElement {
  static readonly observedAttributes = ["src", "lang", "placeholder", "messages"];
  readonly #root = this.attachShadow({ mode: "open", delegatesFocus: true });
  readonly #input = element("input", {
    type: "search",
    part: "input",
    dir: "auto",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    enterkeyhint: "search",
    "aria-controls": "panel",
  });
  readonly #form = element("form", { role: "search" }, this.#input);
  readonly #spoken = element("p", { class: "spoken", role: "status" });
  readonly #summary = element("p", { class: "summary" });
  readonly #facets = element("div", {});
  readonly #hits = element("ol", { class: "hits", role: "list" });
  readonly #more = button({ class: "more" }, () => void this.#search(this.#hits.childElementCount));
  readonly #panel = element("div", { class: "panel", id: "panel", hidden: "", tabindex: "-1" });
  readonly #choices = new Map<string, string>();
  #wording = new Wording("en", en);
  /** The last one that was asked for. An earlier one may arrive after it. */
  #translation: Promise<Wording> | undefined;
  #source: Promise<SearchSource> | undefined;
  /** The visitor has left the dropdown, and a search that ends later must not open it again. */
  #isDismissed = false;
  #running = new AbortController();
  #typing: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    super();
    this.#root.adoptedStyleSheets = [sheet];
    this.#panel.append(this.#summary, this.#facets, this.#hits, this.#more);
    this.#root.append(this.#form, this.#spoken, this.#panel);
    this.#input.addEventListener("input", () => {
      this.#stop();
      this.#typing = setTimeout(() => void this.#search(), TYPING_PAUSE_MILLISECONDS);
    });
    this.#input.addEventListener("focus", () => {
      // A failure shows when the visitor searches.
      this.#open().catch(() => {});
      this.#reopen();
    });
    this.#input.addEventListener("click", () => this.#reopen());
    this.#form.addEventListener("submit", (event) => {
      event.preventDefault();
      void this.#search().then((isShown) => isShown && this.#links()[0]?.focus());
    });
    this.#root.addEventListener("keydown", (event) => this.#onKey(event as KeyboardEvent));
    this.#root.addEventListener("focusout", (event) => {
      const next = (event as FocusEvent).relatedTarget;
      if (next instanceof Node && !this.#root.contains(next)) this.#closeDropdown();
    });
    this.#hits.addEventListener("click", () => this.#closeDropdown());
  }

  connectedCallback(): void {
    document.addEventListener("pointerdown", this.#onPointer);
    window.addEventListener("resize", this.#placeDropdown);
    void this.#translate().then(() => {
      const name = this.getAttribute("param");
      const query = name && new URLSearchParams(location.search).get(name);
      if (query) this.value = query;
    });
  }

  disconnectedCallback(): void {
    document.removeEventListener("pointerdown", this.#onPointer);
    window.removeEventListener("resize", this.#placeDropdown);
    this.#stop();
  }

  attributeChangedCallback(name: string): void {
    if (name === "src") this.#source = undefined;
    else if (this.isConnected) void this.#translate();
  }

  /** The query. Setting it searches. */
  get value(): string {
    return this.#input.value;
  }

  set value(query: string) {
    this.#input.value = query;
    this.#isDismissed = false;
    void this.#search();
  }

  readonly #onPointer = (event: Event): void => {
    if (!event.composedPath().includes(this)) this.#closeDropdown();
  };

  /** A dropdown may be wider than its box, and the box may stand anywhere, so it is moved into the window. */
  readonly #placeDropdown = (): void => {
    const { style } = this.#panel;
    style.left = "";
    if (this.#panel.hidden || !this.hasAttribute("dropdown")) return;
    const box = this.getBoundingClientRect();
    const width = this.#panel.offsetWidth;
    const wanted = this.matches(":dir(rtl)") ? box.right - width : box.left;
    const last = Math.max(document.documentElement.clientWidth - WINDOW_MARGIN, box.right) - width;
    style.left = `${Math.max(Math.min(wanted, last), Math.min(WINDOW_MARGIN, box.left)) - box.left}px`;
  };

  #showPanel(isShown: boolean): void {
    this.#panel.hidden = !isShown || this.#isDismissed;
    this.#placeDropdown();
  }

  #reopen(): void {
    this.#isDismissed = false;
    this.#showPanel(this.value.trim() !== "" && this.#summary.hasChildNodes());
  }

  #closeDropdown(): void {
    if (!this.hasAttribute("dropdown")) return;
    this.#isDismissed = true;
    this.#showPanel(false);
  }

  async #translate(): Promise<void> {
    const tag = this.closest("[lang]")?.getAttribute("lang") || navigator.language;
    const loading = wordingOf(tag, ownMessages(this.getAttribute("messages")));
    this.#translation = loading;
    const wording = await loading;
    if (this.#translation !== loading) return;
    this.#wording = wording;
    for (const part of [this.#form, this.#spoken, this.#panel]) part.dir = wording.direction;
    for (const part of [this.#form, this.#spoken, this.#summary, this.#more]) part.lang = wording.language;
    this.#input.placeholder = this.getAttribute("placeholder") ?? wording.say("search");
    this.#input.setAttribute("aria-label", this.#input.placeholder || wording.say("search"));
    this.#more.textContent = wording.say("more");
  }

  #open(): Promise<SearchSource> {
    this.#source ??= openSource(this.getAttribute("src")).catch((error: unknown) => {
      this.#source = undefined;
      throw error;
    });
    return this.#source;
  }

  #stop(): void {
    clearTimeout(this.#typing);
    this.#running.abort();
    this.#running = new AbortController();
  }

  #links(): HTMLElement[] {
    return [...this.#hits.querySelectorAll("a")];
  }

  #onKey(event: KeyboardEvent): void {
    if (event.isComposing || event.altKey || event.ctrlKey || event.metaKey) return;
    const focused = this.#root.activeElement;
    if (event.key === "Escape") {
      if (focused === this.#input && this.value === "") return;
      if (focused === this.#input) this.value = "";
      this.#input.focus();
    } else if ((event.key === "ArrowDown" || event.key === "ArrowUp") && !this.#panel.hidden) {
      const stops = [this.#input, ...this.#links(), ...(this.#more.hidden ? [] : [this.#more])];
      const place = Math.max(stops.indexOf(focused as HTMLElement), 0);
      stops[place + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
    } else return;
    event.preventDefault();
  }

  #options(offset: number, signal: AbortSignal): SearchOptions {
    const properties = [...this.#choices].filter(([facet]) => facet !== FOLDER_FACET);
    return {
      offset,
      signal,
      limit: PAGE_SIZE,
      syntax: "simple",
      prefix: HALF_TYPED.test(this.value) ? "last" : false,
      snippets: { length: SNIPPET_LENGTH },
      suggest: true,
      properties: [],
      facets: (this.getAttribute("facets") ?? FOLDER_FACET).split(/[\s,]+/).filter(Boolean),
      facetLimit: FACET_VALUES,
      pathPrefix: this.#choices.get(FOLDER_FACET),
      ranges: properties.map(([property, key]) => ({ property, from: key, to: key })),
    };
  }

  /** Shows the hits from `offset` on, and says whether it did. A later search overtakes an earlier one. */
  async #search(offset = 0): Promise<boolean> {
    this.#stop();
    const { signal } = this.#running;
    const query = this.value;
    this.#remember(query);
    if (query.trim() === "") {
      this.#panel.removeAttribute("aria-busy");
      this.#choices.clear();
      this.#showNoHits("");
      return false;
    }
    this.#panel.setAttribute("aria-busy", "true");
    try {
      const source = await this.#open();
      const found = await source.search(query, this.#options(offset, signal));
      await this.#translation;
      if (!signal.aborted) this.#show(query, found, source, offset);
      return !signal.aborted;
    } catch (error) {
      if (signal.aborted) return false;
      const explanation = EXPLANATIONS.get((error as { code?: string }).code);
      if (explanation === undefined) console.error(error);
      this.#showNoHits(this.#wording.say(explanation ?? "notRun"));
      return false;
    } finally {
      if (!signal.aborted) this.#panel.removeAttribute("aria-busy");
    }
  }

  /** Keeps the query in the address, so that a link or the back button brings the results back. */
  #remember(query: string): void {
    const name = this.getAttribute("param");
    if (!name) return;
    const url = new URL(location.href);
    if (query === "") url.searchParams.delete(name);
    else url.searchParams.set(name, query);
    history.replaceState(history.state, "", url);
  }

  #showNoHits(message: string): void {
    this.#spoken.textContent = message;
    this.#summary.textContent = message;
    this.#facets.replaceChildren();
    this.#hits.replaceChildren();
    this.#more.hidden = true;
    this.#showPanel(message !== "");
  }

  #show(query: string, found: Found, source: SearchSource, offset: number): void {
    const wording = this.#wording;
    const items = found.hits.map((hit) => hitItem(hit, source.urlOf(hit), wording));
    if (offset === 0) {
      this.#hits.replaceChildren(...items);
      this.#panel.scrollTop = 0;
      this.#showSummary(query, found);
    } else {
      this.#hits.append(...items);
      items[0]?.querySelector("a")?.focus();
    }
    this.#more.hidden = offset + items.length >= found.total;
    this.#showPanel(true);
  }

  #showSummary(query: string, found: Found): void {
    const wording = this.#wording;
    const { total, suggestion } = found;
    this.#summary.textContent = total > 0 ? wording.say("results", { count: total }) : wording.say("noHits", { query });
    if (suggestion !== undefined) {
      const accept = (): void => {
        this.value = suggestion;
        this.#input.focus();
      };
      // With hits, the index tolerates typos and has searched for the correction already.
      const message = total > 0 ? "showingFor" : "didYouMean";
      this.#summary.append(" · ", ...wording.parts(message, { query: button({}, accept, suggestion) }));
    }
    this.#spoken.textContent = this.#summary.textContent;
    // The buttons are made anew, and the keyboard must not lose its place.
    const focused = this.#root.activeElement?.getAttribute("data-facet");
    this.#facets.replaceChildren(...facetGroups(found, this.#choices, wording, (...choice) => this.#toggle(...choice)));
    if (!focused) return;
    const successor = [...this.#facets.querySelectorAll("button")].find((each) => each.dataset.facet === focused);
    (successor ?? this.#input).focus();
  }

  #toggle(facet: string, key: string): void {
    if (this.#choices.get(facet) === key) this.#choices.delete(facet);
    else this.#choices.set(facet, key);
    void this.#search();
  }
}

if (customElements.get("swish-search") === undefined) customElements.define("swish-search", SwishSearch);
