import { existsSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { messageOf, SwishError, systemCodeOf } from "../model/errors.js";
import { type ConfigLine, configLines, readTextFile, splitWords } from "./config-lines.js";
import { defaultSettings, freezeDeeply } from "./defaults.js";
import type { Directive, Draft, Reading } from "./directives/directive.js";
import { directiveTable } from "./directives/table.js";
import { refuse } from "./directives/values.js";
import { nearestName } from "./nearest-name.js";
import { PRESET_NAMES, PRESETS } from "./presets.js";
import type { Settings } from "./settings.js";

interface ConfigurationInput {
  /** Configuration files, read in this order. */
  readonly files?: readonly string[];
  /** The directives that the library's option `fields` stands for, read first. */
  readonly declarations?: string;
  /** More directives, read after the files. */
  readonly text?: string;
  /** As the directive Preset. */
  readonly preset?: string;
  readonly onWarning?: (message: string) => void;
}

const FILE_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

const LONGEST_QUOTED_NAME = 60;

/** Reads a configuration. A mistake throws `bad-config`, with its file and line. */
export function loadSettings({ files = [], declarations, text, preset, onWarning }: ConfigurationInput = {}): Settings {
  if (files.length === 0 && !declarations && !text && preset === undefined) return defaultSettings;
  if (preset !== undefined && !PRESET_NAMES.some((name) => name === preset)) {
    throw new SwishError("usage", `There is no preset "${preset}". Choose from: ${PRESET_NAMES.join(", ")}.`);
  }
  const reader = new ConfigurationReader(onWarning);
  try {
    if (declarations) reader.read(declarations, "the option 'fields'");
    for (const file of files) reader.include(file);
    if (text) reader.read(text, "the configuration");
    if (preset) reader.read(`Preset ${preset}`, "the options");
    reader.applyPreset();
  } catch (error) {
    if (!(error instanceof SwishError)) throw error;
    const sentence = `${reader.place}${error.message}${error.message.endsWith("?") ? "" : "."}`;
    throw new SwishError("bad-config", sentence, { cause: error.cause });
  }
  const { minLength, maxLength } = reader.draft.schema.words;
  if (minLength > maxLength) refuse(`MinWordLimit (${minLength}) must not be more than MaxWordLimit (${maxLength}).`);
  return freezeDeeply(reader.draft);
}

class ConfigurationReader implements Reading {
  // A deep copy through JSON, so that a list which the defaults use twice becomes two lists.
  readonly draft: Draft = JSON.parse(JSON.stringify(defaultSettings));
  filterFolder?: string;
  /** How a message about the current line starts. */
  place = "";
  private readonly directives = Object.values(directiveTable()).flat();
  private readonly used = new Set<string>();
  private readonly openFiles: string[] = [];
  private readonly onWarning: ConfigurationInput["onWarning"];

  constructor(onWarning: ConfigurationInput["onWarning"]) {
    this.onWarning = onWarning;
  }

  readonly include = (written: string): void => {
    const path = this.locate(written);
    const text = this.readFile(path, "configuration file");
    // A pipe, as in `-c <(…)`, has no real path.
    const identity = /^\/(?:dev|proc)\//.test(path) ? path : realpathSync(path);
    if (this.openFiles.includes(identity)) refuse(`"${written}" includes itself`);
    this.openFiles.push(identity);
    this.read(text, path);
    this.openFiles.pop();
  };

  readonly readWordList = (path: string): string[] =>
    this.readLines(path, "word list").flatMap((line) => splitWords(line.text));

  readonly readLines = (path: string, kind: string): ConfigLine[] =>
    configLines(this.readFile(this.locate(path), kind));

  readonly warn = (message: string): void => this.onWarning?.(this.place + message);

  read(text: string, name: string): void {
    const outerPlace = this.place;
    const isBinary = text.includes("\0");
    for (const line of configLines(text)) this.readLine(line, `Line ${line.number} of ${name}: `, isBinary);
    this.place = outerPlace;
  }

  applyPreset(): void {
    const { preset } = this.draft.schema;
    if (preset === undefined) return;
    const lines = PRESETS[preset.name]
      .filter(([line, ...rivals]) => ![splitWords(line)[0], ...rivals].some((name) => this.used.has(name)))
      .map(([line]) => line);
    this.read(lines.join("\n"), `the preset ${preset.name}`);
  }

  private readLine({ text }: ConfigLine, place: string, isBinary: boolean): void {
    this.place = place;
    const directive = this.directiveNamed(splitWords(text)[0], isBinary);
    const [fewest, most] = directive.count;
    const rest = text.replace(/^\S+/, "").trim();
    const isOneValue = directive.takesRestOfLine && /^[^"']/.test(rest);
    const values = isOneValue ? [rest] : splitWords(text, directive.keepsEscapes).slice(1);
    // A list may hold a "#", so only a directive with a fixed number of values can have a comment after them.
    const comment = values.findIndex((value, index) => index >= fewest && value.startsWith("#"));
    if (values.length > most && comment >= 0) values.length = comment;
    this.place = `${place}${directive.name}: `;
    if (values.length < fewest) refuse(`a value is missing. Write: ${directive.name} ${directive.syntax}`);
    if (values.length > most) {
      refuse(`too many values; put quotes around one that has spaces. Write: ${directive.name} ${directive.syntax}`);
    }
    this.used.add(directive.name);
    directive.apply(values, this);
  }

  private directiveNamed(written: string, isBinary: boolean): Directive {
    const isIt = (name: string): boolean => name.toLowerCase() === written.toLowerCase();
    const directive = this.directives.find(({ name, aliases }) => isIt(name) || aliases.some(isIt));
    if (directive) return directive;
    if (/\p{Cc}/u.test(written) || isBinary) refuse("this is not text. Is it really a configuration file?");
    const shown = written.slice(0, LONGEST_QUOTED_NAME);
    const names = this.directives.map(({ name }) => name);
    return refuse(`unknown directive "${shown}". Did you mean ${nearestName(shown, names)}?`);
  }

  /** A path counts from the working folder, as in Swish-e, or failing that from the file that names it. */
  private locate(path: string): string {
    const including = this.openFiles.at(-1);
    if (including === undefined || existsSync(path)) return path;
    const beside = resolve(dirname(including), path);
    return existsSync(beside) ? beside : path;
  }

  private readFile(path: string, kind: string): string {
    try {
      return readTextFile(path, this.draft.schema.content.defaultCharset);
    } catch (cause) {
      const problem = FILE_PROBLEMS[systemCodeOf(cause) ?? ""] ?? messageOf(cause);
      throw new SwishError("bad-config", `Cannot read the ${kind} "${path}": ${problem}`, { cause });
    }
  }
}
