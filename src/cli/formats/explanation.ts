import type { Explanation, ScorePart } from "../../search/search-result.js";
import { oneLine } from "./text.js";

function rounded(value: number): number {
  return Number(value.toFixed(3));
}

function reasonOf(part: ScorePart): string {
  if (part.kind === "path") return "the weight of its path";
  const { terms, field, weight, docFreq, frequency, inTitle, length, averageLength } = part;
  const title = inTitle > 0 ? ` (${inTitle} in the title)` : "";
  const found = part.kind === "term" ? `frequency ${frequency}${title}` : `closeness ${rounded(frequency)}`;
  const weighted = `weight ${rounded(weight)} (in ${docFreq} ${docFreq === 1 ? "document" : "documents"})`;
  return `${field}=${terms.join(" near ")}: ${found}, ${weighted}, length ${length} (average ${rounded(averageLength)})`;
}

/** The lines after a hit. They are comments, as the headers are. */
export function explanationLines({ score, parts }: Explanation): string {
  const lines = parts.map((part) => `#   ${part.score.toFixed(3)} ${oneLine(reasonOf(part))}\n`);
  return `# Score: ${score.toFixed(3)}\n${lines.join("")}`;
}
