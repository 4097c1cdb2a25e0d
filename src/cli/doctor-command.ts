// The subcommand doctor: what each format needs, and whether that is installed.
import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { type ConvertedFormat, FORMAT_FAMILIES } from "../filtering/formats.js";
import { installedOcrLanguages } from "../filtering/ocr-setup.js";
import { usageError } from "./arguments/arguments.js";
import type { Console } from "./console.js";
import { readSubcommandLine } from "./setup/subcommand-line.js";

interface Need {
  readonly programs: readonly string[];
  readonly debianPackage: string;
}

const NEEDS: Partial<Record<ConvertedFormat, Need>> = {
  pdf: { programs: ["pdftotext", "pdfimages", "pdfinfo", "pdftoppm"], debianPackage: "poppler-utils" },
  image: { programs: ["tesseract"], debianPackage: "tesseract-ocr" },
};

function isInstalled(program: string): boolean {
  return (process.env.PATH ?? "").split(delimiter).some((folder) => {
    try {
      accessSync(join(folder, program), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

export async function doctorCommand(commandLine: string[], console: Console): Promise<void> {
  const grammar = { name: "doctor", usage: "[--json]", flags: { "--json": "" }, switches: {} };
  const line = readSubcommandLine(grammar, commandLine, console);
  if (line === undefined) return;
  if (line.operands.length > 0) throw usageError(`doctor takes no argument, but was given '${line.operands[0]}'.`);
  const formats = FORMAT_FAMILIES.map(({ title, format, suffixes }) => {
    const { programs = [], debianPackage }: Partial<Need> = NEEDS[format] ?? {};
    const missing = programs.filter((program) => !isInstalled(program));
    return {
      name: title,
      suffixes: suffixes.split(" ").map((suffix) => `.${suffix}`),
      programs,
      debianPackage,
      missing,
    };
  });
  const ocrLanguages = installedOcrLanguages() ?? [];
  if (console.json) return console.printJson({ formats, ocrLanguages });

  const rows = formats.map(({ name, suffixes, programs, debianPackage, missing }) => [
    name,
    suffixes.length > 4 ? `${suffixes.slice(0, 3).join(" ")} ...` : suffixes.join(" "),
    programs[0] ?? "nothing",
    missing.length === 0 ? "ready" : `missing: install ${debianPackage}`,
  ]);
  const table = [["Format", "Suffixes", "Needs", "State"], ...rows];
  const widthOf = (column: number): number => Math.max(...table.map((row) => row[column].length));
  const lines = table.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widthOf(column)))
      .join("  ")
      .trimEnd(),
  );
  const languages = ocrLanguages.length > 0 ? ` Its languages here: ${ocrLanguages.join(", ")}.` : "";
  console.stdout.write(`${lines.join("\n")}\n\n--convert reads these, and scans need --ocr too.${languages}\n`);
}
