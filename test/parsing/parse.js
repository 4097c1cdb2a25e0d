import { loadSettings } from "../../dist/src/config/load-settings.js";
import { SegmentBuilder } from "../../dist/src/indexing/segment-builder.js";
import { compileModule } from "../../dist/src/model/web-assembly.js";

/**
 * A function from a document to all that indexing takes from it. With `general`, htmlparser2 reads every tag, and the
 * fast scanner none.
 */
export function parserFor(configuration = "", { general = false, warnLevel = 2 } = {}) {
  const { schema } = loadSettings({ text: configuration });
  let result;
  const tracer = {
    word: (_, occurrence) => {
      if (occurrence.field !== "swishdocpath") result.occurrences.push(occurrence);
    },
    record: ({ properties, text }) => {
      result.properties = Object.fromEntries(properties);
      result.text = text && Buffer.from(text).toString();
    },
    outcome: (_path, _type, outcome) => {
      result.outcome = outcome;
    },
    text: general ? () => {} : undefined,
  };
  const builder = new SegmentBuilder({
    kernel: compileModule("kernel"),
    schema,
    warnLevel,
    budgetBytes: 1 << 20,
    documentMemory: { bytes: Infinity },
    tracer,
  });
  return (body, format = "html") => {
    result = { occurrences: [] };
    const bytes = Buffer.from(body);
    builder.add({ path: "doc", sequence: 1, size: bytes.length, format, legacy: false, charset: "utf-8" }, bytes);
    return { ...result, warnings: builder.takeFindings().warnings };
  };
}

/** The words of a field, with ` | ` where a phrase cannot go on. */
export function phrases({ occurrences }, wanted = "swishdefault") {
  return occurrences
    .filter(({ field }) => field === wanted)
    .map(({ word, position }, index, all) => (index > 0 && position > all[index - 1].position + 1 ? `| ${word}` : word))
    .join(" ");
}
