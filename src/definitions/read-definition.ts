// An XML index definition, in CodeXCavator's format, checked and turned into plain data.
import { existsSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { isServerLocation } from "../model/location.js";
import { isVisualStudioFile } from "./visual-studio.js";
import { allowOnly, type Placed, readXmlFile, refuseAt, type XmlElement } from "./xml-tree.js";

/** A module of the user's. */
export interface Plugin {
  readonly module: string;
  readonly place: string;
  readonly configuration?: XmlElement;
}

export type FileFilter = { readonly inclusive: boolean } & ({ readonly patterns: readonly string[] } | Plugin);

export type FileSource = { readonly filters: readonly FileFilter[] } & (
  | ({ readonly kind: "folder" | "project" | "git"; readonly recursive: boolean } & Placed)
  | { readonly kind: "files"; readonly files: readonly Placed[] }
  | ({ readonly kind: "module"; readonly path?: string; readonly recursive: boolean } & Plugin)
);

export interface Definition {
  /** Absolute, or a server's URL. */
  readonly target: string;
  readonly sources: readonly FileSource[];
}

const CATALOGUES = {
  DirectoryFileEnumerator: "folder",
  VisualStudioFileEnumerator: "project",
  GitFileEnumerator: "git",
} as const;

const FILTERED = ["Filter"];
const CONFIGURED = ["Filter", "Configuration"];

function required(element: XmlElement, name: string): string {
  return element.attributes[name] || refuseAt(element, `<${element.name}> needs a ${name}. Add ${name}="…".`);
}

function pathOf(element: XmlElement): Placed {
  return { path: expandPath(required(element, "Path"), element), place: element.place };
}

function childrenNamed(element: XmlElement, name: string): XmlElement[] {
  return element.children.filter((child) => child.name === name);
}

const VARIABLE = /%%|\$\$|%([A-Za-z_]\w*)%|\$\{(\w+)\}|\$([A-Za-z_]\w*)/g;

function withVariables(written: string, element: XmlElement): string {
  return written.replace(VARIABLE, (whole, percent?: string, braced?: string, bare?: string) => {
    const name = percent ?? braced ?? bare;
    if (name === undefined) return whole[0];
    const cure = `Set it, or write ${whole[0]}${whole[0]} for a plain ${whole[0]}.`;
    // An empty one would turn $SRC/lib into /lib.
    return process.env[name] || refuseAt(element, `the environment variable ${name} is not set. ${cure}`);
  });
}

/** A path of a definition, made absolute. These files come from Windows, so a backslash parts folders too. */
function expandPath(written: string, element: XmlElement): string {
  const path = withVariables(written.replaceAll("\\", "/"), element);
  if (element.name === "Index" && isServerLocation(path)) return path;
  if (process.platform !== "win32" && /^[A-Za-z]:\//.test(path)) {
    refuseAt(element, `"${written}" is on a Windows drive. Write the path that it has on this machine.`);
  }
  return resolve(path) + (element.name === "Index" && path.endsWith("/") ? "/" : "");
}

/** Undefined if the attribute is missing. */
function truthOf(element: XmlElement, name: string, yes: string, no: string): boolean | undefined {
  const value = element.attributes[name]?.toLowerCase();
  if (value === undefined) return undefined;
  if (value === "true" || value === yes.toLowerCase()) return true;
  if (value === "false" || value === no.toLowerCase()) return false;
  return refuseAt(element, `${name}="${element.attributes[name]}" is not understood. Write ${yes} or ${no}.`);
}

function isRecursive(element: XmlElement): boolean {
  return truthOf(element, "Recursive", "true", "false") ?? false;
}

/** The items of `<Configuration><Files><File>…`, and its like. */
function configuredItems(element: XmlElement, item: string): XmlElement[] {
  const list = `${item}s`;
  return childrenNamed(element, "Configuration").flatMap((configuration) => {
    allowOnly(configuration, [], [list]);
    return configuration.children.flatMap((parent) => {
      allowOnly(parent, [], [item]);
      for (const child of parent.children) {
        allowOnly(child, [], []);
        if (child.text === "") refuseAt(child, `<${item}> is empty. Write its value between <${item}> and </${item}>.`);
      }
      return parent.children;
    });
  });
}

/** Undefined for a type that is built in. Like an included configuration, a module may lie beside the file. */
function pluginOf(element: XmlElement, type: string, builtIn: readonly string[], file: string): Plugin | undefined {
  if (builtIn.some((name) => name.toLowerCase() === type.toLowerCase())) return undefined;
  if (!/\.[cm]?[jt]s$/.test(type)) {
    refuseAt(
      element,
      `the Type "${type}" is not known. Write ${builtIn.join(", ")}, or the path of a module such as ./mine.mjs.`,
    );
  }
  const fromHere = expandPath(type, element);
  const module = [fromHere, resolve(dirname(file), type.replaceAll("\\", "/"))].find((path) => existsSync(path));
  if (module === undefined)
    refuseAt(element, `there is no module '${fromHere}', nor one beside this file. Mend the Type.`);
  const [configuration, second] = childrenNamed(element, "Configuration");
  if (second) refuseAt(second, "a module takes one <Configuration>. Join the two.");
  return { module, place: element.place, configuration };
}

/** A filter's own filters follow it in the chain. */
function filtersOf(parent: XmlElement, file: string): FileFilter[] {
  return childrenNamed(parent, "Filter").flatMap((element) => {
    allowOnly(element, ["Type", "Mode"], CONFIGURED);
    const inclusive = truthOf(element, "Mode", "Inclusive", "Exclusive") ?? true;
    const plugin = pluginOf(element, required(element, "Type"), ["WildCardFileFilter"], file);
    const own = plugin
      ? [{ inclusive, ...plugin }]
      : wildcardFilter(
          inclusive,
          configuredItems(element, "Pattern").map(({ text }) => text),
        );
    return [...own, ...filtersOf(element, file)];
  });
}

/** With no pattern it filters nothing. */
function wildcardFilter(inclusive: boolean, lists: readonly (string | undefined)[]): FileFilter[] {
  const patterns = lists.flatMap((list) => list?.split("|").map((pattern) => pattern.trim()) ?? []).filter(Boolean);
  return patterns.length > 0 ? [{ inclusive, patterns }] : [];
}

function directorySource(element: XmlElement, file: string): FileSource {
  allowOnly(element, ["Path", "Include", "Exclude", "Recursive"], FILTERED);
  const { Include, Exclude } = element.attributes;
  const filters = [
    ...wildcardFilter(true, [Include]),
    ...wildcardFilter(false, [Exclude]),
    ...filtersOf(element, file),
  ];
  return { kind: "folder", ...pathOf(element), recursive: isRecursive(element), filters };
}

function singleFile(element: XmlElement): FileSource {
  allowOnly(element, ["Path"], []);
  return { kind: "files", files: [pathOf(element)], filters: [] };
}

function catalogueKindAt(path: string): "folder" | "project" | "git" {
  if (basename(path) === ".git") return "git";
  return isVisualStudioFile(path) && !statSync(path, { throwIfNoEntry: false })?.isDirectory() ? "project" : "folder";
}

function catalogueSource(element: XmlElement, file: string): FileSource {
  allowOnly(element, ["Path", "Type", "Recursive"], CONFIGURED);
  const { Type } = element.attributes;
  const plugin = Type === undefined ? undefined : pluginOf(element, Type, Object.keys(CATALOGUES), file);
  const common = { ...pathOf(element), recursive: isRecursive(element), filters: filtersOf(element, file) };
  if (plugin) return { kind: "module", ...common, ...plugin };
  for (const configuration of childrenNamed(element, "Configuration")) allowOnly(configuration, [], []);
  const [, stated] = Object.entries(CATALOGUES).find(([name]) => name.toLowerCase() === Type?.toLowerCase()) ?? [];
  return { kind: stated ?? catalogueKindAt(common.path), ...common };
}

function enumeratedSource(element: XmlElement, file: string): FileSource {
  allowOnly(element, ["Type"], CONFIGURED);
  const plugin = pluginOf(element, required(element, "Type"), ["FixedFileEnumerator"], file);
  const filters = filtersOf(element, file);
  if (plugin) return { kind: "module", recursive: false, filters, ...plugin };
  const files = configuredItems(element, "File").map((item) => ({
    path: expandPath(item.text, item),
    place: item.place,
  }));
  return { kind: "files", files, filters };
}

const SOURCES: Readonly<Record<string, (element: XmlElement, file: string) => FileSource>> = {
  Directory: directorySource,
  File: singleFile,
  Catalogue: catalogueSource,
  Source: enumeratedSource,
};

/** A mistake throws `bad-config`, with its file and line. No module is loaded yet. */
export function readDefinition(file: string): Definition {
  const index = readXmlFile(file);
  if (index.name !== "Index") refuseAt(index, `<${index.name}> defines no index. Start with <Index Path="…">.`);
  allowOnly(index, ["Path"], ["FileSources"]);
  const target = pathOf(index).path;
  const sources = index.children.flatMap((list) => {
    allowOnly(list, [], Object.keys(SOURCES));
    return list.children.map((element) => SOURCES[element.name](element, file));
  });
  if (sources.length === 0)
    refuseAt(index, "there is nothing to index. Put a <Directory> or a <File> in <FileSources>.");
  return { target, sources };
}
