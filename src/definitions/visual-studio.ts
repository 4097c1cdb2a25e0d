// The files of a Visual Studio solution or an MSBuild project. Conditions and imports are not evaluated.
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { readTextFile } from "../config/config-lines.js";
import { wildcardTest } from "./wildcards.js";
import { type Placed, readXmlFile, type XmlElement } from "./xml-tree.js";

const SOLUTION = /\.slnx?$/i;
const PROJECT = /\.\w*proj$/i;

/** The items that name files. Others name packages, assemblies or namespaces. */
const FILE_ITEMS = new Set(
  `Compile Content None EmbeddedResource Resource Page ApplicationDefinition AdditionalFiles TypeScriptCompile
   ClCompile ClInclude ResourceCompile Text`.split(/\s+/),
);

export function isVisualStudioFile(path: string): boolean {
  return SOLUTION.test(path) || PROJECT.test(path);
}

function descendants(element: XmlElement): XmlElement[] {
  // What a target lists exists only during a build.
  return element.children.flatMap((child) => (child.name === "Target" ? [] : [child, ...descendants(child)]));
}

/** Windows ignores case, so a project may spell a name differently from the disk. */
function onDisk(path: string): string {
  if (existsSync(path) || dirname(path) === path) return path;
  const folder = onDisk(dirname(path));
  const names = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
  return join(folder, names.find((name) => name.toLowerCase() === basename(path).toLowerCase()) ?? basename(path));
}

function filesBelow(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (entry.name.startsWith(".")) return [];
    return entry.isDirectory() ? filesBelow(join(folder, entry.name)) : entry.isFile() ? join(folder, entry.name) : [];
  });
}

/** `**` is any number of folders, and `*` and `?` keep to one name. */
function matchesGlob(pattern: readonly string[], names: readonly string[]): boolean {
  const [first, ...rest] = pattern;
  if (first === undefined || names.length === 0) return first === undefined && names.length === 0;
  if (first !== "**") return wildcardTest([first])(names[0]) && matchesGlob(rest, names.slice(1));
  return rest.length === 0 || names.some((_, skipped) => matchesGlob(rest, names.slice(skipped)));
}

function globTest(globs: readonly string[]): (path: string) => boolean {
  return (path) => globs.some((glob) => matchesGlob(glob.split("/"), path.split("/")));
}

function expandGlob(glob: string): string[] {
  const wildcard = glob.search(/[*?]/);
  if (wildcard < 0) return [onDisk(glob)];
  return filesBelow(onDisk(glob.slice(0, glob.lastIndexOf("/", wildcard) + 1))).filter(globTest([glob]));
}

class Catalogue {
  readonly listed = new Map<string, Placed>();
  readonly #read = new Set<string>();
  readonly #followsReferences: boolean;
  readonly #warn: (message: string) => void;

  constructor(followsReferences: boolean, warn: (message: string) => void) {
    this.#followsReferences = followsReferences;
    this.#warn = warn;
  }

  /** A solution or a project is listed along with its files. A missing one is reported like any missing file. */
  take(path: string, place: string): void {
    this.listed.set(path, { path, place });
    if (this.#read.has(path) || !existsSync(path)) return;
    this.#read.add(path);
    if (/\.sln$/i.test(path)) this.#readSolution(path);
    else if (SOLUTION.test(path)) this.#readXmlSolution(path);
    else if (PROJECT.test(path)) this.#readProject(path);
  }

  #readSolution(file: string): void {
    let inItems = false;
    for (const [index, line] of readTextFile(file, "windows-1252").split("\n").entries()) {
      if (/^\s*(End)?ProjectSection/.test(line)) inItems = line.includes("(SolutionItems)");
      // A solution's folders are written as projects whose path is no file.
      const written = inItems ? /=\s*(.*\S)/.exec(line)?.[1] : /^Project\(.*?=\s*".*?",\s*"(.*?proj)"/i.exec(line)?.[1];
      if (written === undefined || line.includes("(SolutionItems)")) continue;
      this.take(onDisk(resolve(dirname(file), written.replaceAll("\\", "/"))), `Line ${index + 1} of ${file}`);
    }
  }

  #readXmlSolution(file: string): void {
    for (const element of descendants(readXmlFile(file))) {
      if (element.name !== "Project" && element.name !== "File") continue;
      for (const path of this.#globsOf(element, "Path", file)) this.take(onDisk(path), element.place);
    }
  }

  #readProject(file: string): void {
    const project = readXmlFile(file);
    const elements = descendants(project);
    // Each path with the kind of item that holds it, or "" if the SDK gave it.
    const items = new Map(implicitFiles(file, project).map((path) => [path, { kind: "", place: project.place }]));
    for (const element of elements.filter(({ name }) => FILE_ITEMS.has(name))) {
      const { name: kind, place } = element;
      const isRemoved = globTest(this.#globsOf(element, "Remove", file));
      if (element.attributes.Remove !== undefined) {
        for (const [path, item] of items)
          if ((item.kind || implicitKind(path)) === kind && isRemoved(path)) items.delete(path);
      }
      const isExcluded = globTest(this.#globsOf(element, "Exclude", file));
      for (const path of this.#globsOf(element, "Include", file).flatMap(expandGlob)) {
        if (!isExcluded(path)) items.set(path, { kind, place });
      }
    }
    for (const [path, { place }] of items) this.listed.set(path, { path, place });
    if (!this.#followsReferences) return;
    for (const element of elements.filter(({ name }) => name === "ProjectReference")) {
      for (const path of this.#globsOf(element, "Include", file).flatMap(expandGlob)) this.take(path, element.place);
    }
  }

  /** The absolute paths or patterns in an attribute. */
  #globsOf({ attributes, place }: XmlElement, attribute: string, file: string): string[] {
    return (attributes[attribute]?.split(";") ?? []).flatMap((written) => {
      const text = written
        .trim()
        .replace(/^\$\((?:MSBuildThisFileDirectory|MSBuildProjectDirectory|ProjectDir)\)/, "./");
      if (text === "") return [];
      if (/[$@%]\(/.test(text)) {
        if (attribute === "Include") this.#warn(`${place}: "${text}" needs MSBuild to work it out, and is left out.`);
        return [];
      }
      const path = text.replace(/%([0-9a-f]{2})/gi, (_, code: string) =>
        String.fromCharCode(Number.parseInt(code, 16)),
      );
      return resolve(dirname(file), path.replaceAll("\\", "/"));
    });
  }
}

function implicitKind(path: string): string {
  return /\.(?:cs|vb)$/i.test(path) ? "Compile" : /\.resx$/i.test(path) ? "EmbeddedResource" : "None";
}

/** A project in the SDK's style holds every file of its folder, except the build's output. */
function implicitFiles(file: string, project: XmlElement): string[] {
  const elements = [project, ...descendants(project)];
  const isOff = (property: string): boolean =>
    elements.some(({ name, text }) => name === property && /^false$/i.test(text));
  if (!elements.some(({ name, attributes }) => name === "Sdk" || "Sdk" in attributes) || isOff("EnableDefaultItems"))
    return [];
  const folder = dirname(file);
  const isLeftOut = globTest(["bin/**", "obj/**", "**/node_modules/**", "**/*.user"].map((glob) => join(folder, glob)));
  const offKinds = ["Compile", "EmbeddedResource", "None"].filter((kind) => isOff(`EnableDefault${kind}Items`));
  return filesBelow(folder).filter((path) => !isLeftOut(path) && !offKinds.includes(implicitKind(path)));
}

/** A solution gives the files of all its projects. `followsReferences` adds the projects that those refer to. */
export function visualStudioFiles(
  { path, place }: Placed,
  followsReferences: boolean,
  warn: (message: string) => void,
): Placed[] {
  const catalogue = new Catalogue(followsReferences, warn);
  catalogue.take(path, place);
  return [...catalogue.listed.values()];
}
