// The stemmers that come from packages. Each loads only when an index needs it.

export type Stemmer = (word: string) => string;

interface Library {
  readonly stem?: Stemmer;
  readonly stemmer?: Stemmer;
}

/** The names are spelled out, so that a bundler can make a file of each. */
const IMPORTS = {
  english: () => import("porter2"),
  armenian: () => import("@orama/stemmers/armenian"),
  bulgarian: () => import("@orama/stemmers/bulgarian"),
  danish: () => import("@orama/stemmers/danish"),
  dutch: () => import("@orama/stemmers/dutch"),
  finnish: () => import("@orama/stemmers/finnish"),
  french: () => import("@orama/stemmers/french"),
  german: () => import("@orama/stemmers/german"),
  greek: () => import("@orama/stemmers/greek"),
  hungarian: () => import("@orama/stemmers/hungarian"),
  indian: () => import("@orama/stemmers/indian"),
  indonesian: () => import("@orama/stemmers/indonesian"),
  irish: () => import("@orama/stemmers/irish"),
  italian: () => import("@orama/stemmers/italian"),
  lithuanian: () => import("@orama/stemmers/lithuanian"),
  nepali: () => import("@orama/stemmers/nepali"),
  norwegian: () => import("@orama/stemmers/norwegian"),
  portuguese: () => import("@orama/stemmers/portuguese"),
  romanian: () => import("@orama/stemmers/romanian"),
  russian: () => import("@orama/stemmers/russian"),
  serbian: () => import("@orama/stemmers/serbian"),
  spanish: () => import("@orama/stemmers/spanish"),
  swedish: () => import("@orama/stemmers/swedish"),
  tamil: () => import("@orama/stemmers/tamil"),
  turkish: () => import("@orama/stemmers/turkish"),
  ukrainian: () => import("@orama/stemmers/ukrainian"),
} satisfies Record<string, () => Promise<Library>>;

export type LibraryName = keyof typeof IMPORTS;

const loaded = new Map<LibraryName, Stemmer | undefined>();

/** Makes a stemmer ready. A search calls this first, since a browser cannot load one on demand. */
export async function loadStemmer(name: LibraryName): Promise<void> {
  if (stemmerNamed(name) !== undefined) return;
  const library: Library & { readonly default?: unknown } = await IMPORTS[name]();
  // A bundler gives a CommonJS package as the default export alone.
  loaded.set(name, library.stem ?? library.stemmer ?? (library.default as Library).stem);
}

/** Node loads it now if need be, since the indexing kernel cannot wait. Elsewhere it needs `loadStemmer`. */
export function stemmerNamed(name: LibraryName): Stemmer | undefined {
  if (!loaded.has(name)) {
    const library = required(name === "english" ? "porter2" : `@orama/stemmers/${name}`);
    loaded.set(name, library?.stem ?? library?.stemmer);
  }
  return loaded.get(name);
}

function required(specifier: string): Library | undefined {
  return globalThis.process?.getBuiltinModule?.("node:module").createRequire(import.meta.url)(specifier);
}
