import type { PresetName } from "./schema.js";

/** A line of configuration, and any other directives that settle the same matter. */
type PresetLine = readonly [line: string, ...rivals: string[]];

/**
 * What each preset stands for. A line is read after the configuration, and only if that has neither the line's
 * directive nor one of its rivals. So the user's own lines win, wherever they stand.
 */
export const PRESETS: Readonly<Record<PresetName, readonly PresetLine[]>> = {
  site: [
    // What is read and kept.
    ["ConvertDocuments yes"],
    ["StoreText yes"],
    // The text is a tenth larger than at the default level, which would take a tenth of a run's time.
    ["PropCompressionLevel 1"],
    ["StoreSections yes"],
    ["MainContent yes"],
    ["IndexFileNames yes"],
    ["RankByName yes"],

    // Words and queries.
    ["EnableAltSearchSyntax yes"],
    ["Language auto"],
    ["FoldAccents yes"],
    ["CompoundWords yes"],
    ["JoinLines yes"],
    ["RankQuestions yes"],
    ["TolerateTypos yes"],
  ],
};

export const PRESET_NAMES = Object.keys(PRESETS) as PresetName[];
