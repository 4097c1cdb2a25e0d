import { chmodSync, existsSync, statSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { SwishError } from "../../model/errors.js";
import { isServerLocation, shownLocation } from "../../model/location.js";
import { counted, grouped } from "../../model/quantities.js";
import { configurationText } from "../../survey/configuration-text.js";
import { type Survey, surveyOf } from "../../survey/survey.js";
import { usageError } from "../arguments/arguments.js";
import { DEFAULT_INDEX } from "../arguments/common-flags.js";
import { type Console, systemReason } from "../console.js";
import { oneLine } from "../formats/text.js";
import { refuseIfReadOnly } from "../writing.js";
import { type Grammar, readSubcommandLine, shellLine } from "./subcommand-line.js";

const GRAMMAR: Grammar = {
  name: "init",
  usage: "DIR|URL [OPTION...]",
  flags: {
    "-c": "The configuration to write (default: swish.conf)",
    "-f": `The index that it names (default: ${DEFAULT_INDEX})`,
    "--force": "Replace the configuration if it exists",
    "-E": "",
  },
  switches: {},
};

const MOST_KINDS_SHOWN = 6;
const PRIVATE = 0o600;

function findingsLine({ files, partial, suffixes }: Survey): string {
  const kinds = suffixes.commonestFirst().map(([suffix, count]) => `${grouped(count)} ${suffix || "with no suffix"}`);
  const more = kinds.length > MOST_KINDS_SHOWN ? ", and others" : "";
  return oneLine(
    `Looked at ${partial ? "the first " : ""}${counted(files, "file")}: ${kinds.slice(0, MOST_KINDS_SHOWN).join(", ")}${more}.`,
  );
}

export async function initCommand(commandLine: string[], console: Console): Promise<void> {
  const line = readSubcommandLine(GRAMMAR, commandLine, console);
  if (line === undefined) return;
  refuseIfReadOnly();
  const { args, operands } = line;
  if (operands.length !== 1) throw usageError("init takes one folder or URL: swish-stream init public_html");
  const [given] = operands;
  const isSite = /^https?:\/\//i.test(given);
  if (!isSite && !statSync(given, { throwIfNoEntry: false })?.isDirectory()) {
    throw usageError(
      `'${shownLocation(given)}' is no folder. Give a folder, or a URL that starts with http:// or https://.`,
    );
  }
  const file = args.last("-c") ?? "swish.conf";
  if (existsSync(file) && !args.has("--force")) {
    throw usageError(`'${file}' exists. Name another file with -c, or replace it with --force.`);
  }

  const survey = await surveyOf(given, isSite, (message) => console.warn(message));
  if (survey.suffixes.size === 0) {
    throw new SwishError("no-documents", `Found no documents in '${shownLocation(given)}', so nothing was written.`);
  }
  // Absolute paths, so that the configuration works from cron too.
  const input = isSite ? given : resolve(given);
  const named = args.last("-f") ?? DEFAULT_INDEX;
  const index = isServerLocation(named) ? named : resolve(named);
  const command = shellLine(["swish-stream", "-c", file, ...(isSite ? ["-S", "http"] : [])]);
  const holdsPassword = [input, index].some((location) => shownLocation(location) !== location);
  try {
    if (holdsPassword && existsSync(file)) chmodSync(file, PRIVATE);
    writeFileSync(file, configurationText(survey, { input, isSite, index, command }), {
      mode: holdsPassword ? PRIVATE : undefined,
    });
  } catch (error) {
    throw new SwishError("io", `Cannot write '${file}': ${systemReason(error)}. Name another file with -c.`);
  }
  console.report(findingsLine(survey));
  console.report(
    `Wrote ${oneLine(file)}${holdsPassword ? ", which only you can read, since it holds a password" : ""}. Next:`,
  );
  console.report(`  ${command}\n  ${shellLine(["swish-stream", "-f", shownLocation(named), "-w", "WORD"])}`);
}
