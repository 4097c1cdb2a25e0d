// IndexOnly, FileRules and FileMatch, in the order of Swish-e's manual.
import { matchesAny } from "../config/patterns.js";
import type { Pattern } from "../config/schema.js";
import type { FileSettings, PathRules } from "../config/settings.js";

export class FileRules {
  private readonly settings: FileSettings;
  private readonly trace: ((line: string) => void) | undefined;

  constructor(settings: FileSettings, trace: ((line: string) => void) | undefined) {
    this.settings = settings;
    this.trace = trace;
  }

  rejectsFolder(path: string): boolean {
    return this.matches(this.settings.exclude.dirname, path, "FileRules dirname");
  }

  /** What the names in a folder, dot files included, say of its files. */
  judgeListing(names: readonly string[]): "none" | "all" | "each" {
    const { exclude, include } = this.settings;
    if (names.some((name) => this.matches(exclude.directory, name, "FileRules dircontains"))) return "none";
    return names.some((name) => this.matches(include.directory, name, "FileMatch dircontains")) ? "all" : "each";
  }

  acceptsFile(path: string): boolean {
    const { include, exclude, onlySuffixes } = this.settings;
    if (this.matchesFile(include, path)) return true;
    return (onlySuffixes.length === 0 || hasSuffix(path, onlySuffixes)) && !this.matchesFile(exclude, path);
  }

  /** As in Swish-e, a file's dirname ends in a slash, though a folder's own does not. */
  private matchesFile({ pathname, dirname, filename }: PathRules, path: string): boolean {
    const nameStart = path.lastIndexOf("/") + 1;
    return (
      this.matches(pathname, path, "File[Rules|Match] pathname") ||
      (nameStart > 0 && this.matches(dirname, path.slice(0, nameStart), "File[Rules|Match] dirname")) ||
      this.matches(filename, path.slice(nameStart), "File[Rules|Match] filename")
    );
  }

  private matches(patterns: readonly Pattern[], text: string, label: string): boolean {
    const { trace } = this;
    return patterns.length > 0 && matchesAny(patterns, text, trace && ((line) => trace(`${label} ${line}`)));
  }
}

export function hasSuffix(path: string, lowerCaseSuffixes: readonly string[]): boolean {
  const lowerCase = path.toLowerCase();
  return lowerCaseSuffixes.some((suffix) => lowerCase.endsWith(suffix));
}
