import { spawnSync } from "node:child_process";
import { SwishError } from "../model/errors.js";

/** The languages that tesseract has data for, or undefined if it is not installed. */
export function installedOcrLanguages(): string[] | undefined {
  const { error, stdout } = spawnSync("tesseract", ["--list-langs"], { encoding: "utf8", timeout: 30_000 });
  // The first line is a heading, and `osd` only finds which way up a page is.
  return error
    ? undefined
    : stdout
        .split("\n")
        .slice(1)
        .filter((name) => name !== "" && name !== "osd");
}

/** Without this check, a run would fail for each scan in turn. */
export function requireOcr(languages: readonly string[]): void {
  const installed = installedOcrLanguages();
  if (installed === undefined) {
    throw new SwishError("filter-failed", "OCR needs the program tesseract. Install the tesseract-ocr package.");
  }
  const missing = languages.find((language) => !installed.includes(language));
  if (missing === undefined) return;
  const debianPackage = `tesseract-ocr-${missing.toLowerCase().replace(/[_/]/g, "-")}`;
  const cure = `Install the ${debianPackage} package, or choose among ${installed.join(", ")}.`;
  throw new SwishError("filter-failed", `tesseract has no language '${missing}'. ${cure}`);
}
