import { counted, grouped } from "../../model/quantities.js";
import { oneLine } from "../formats/text.js";
import type { Output } from "../output.js";
import type { Progress } from "./job.js";

const BAR_WIDTH = 20;
/** Rows that scroll off the screen cannot be erased. */
const MOST_ROWS = 16;
const WRAP_OFF = "\x1b[?7l";
const WRAP_ON = "\x1b[?7h";

function rowOf(name: string, { documents, total }: Progress, warnings: number): string {
  const share = total ? Math.min(documents / total, 1) : 0;
  // With no total, a mark moves along the bar.
  const filled = total ? "#".repeat(Math.round(share * BAR_WIDTH)) : `${"-".repeat(documents % BAR_WIDTH)}#`;
  const count = total ? `${Math.floor(100 * share)}% of ${grouped(total)}` : counted(documents, "document");
  const trouble = warnings > 0 ? `, ${counted(warnings, "warning")}` : "";
  return `[${filled.padEnd(BAR_WIDTH, "-")}] ${oneLine(name)}: ${count}${trouble}\n`;
}

/** A bar for each index that is being built, at the foot of a terminal. */
export class ProgressBoard {
  readonly #terminal: Output;
  readonly #rows = new Map<string, string>();
  #drawn = 0;

  constructor(terminal: Output) {
    this.#terminal = terminal;
  }

  show(name: string, progress: Progress, warnings: number): void {
    this.#rows.set(name, rowOf(name, progress, warnings));
    this.above(() => {});
  }

  remove(name: string): void {
    this.#rows.delete(name);
  }

  /** Lets `print` write above the bars. */
  above(print: () => void): void {
    if (this.#drawn > 0) this.#terminal.write(`\r\x1b[${this.#drawn}A\x1b[J`);
    print();
    const rows = [...this.#rows.values()].slice(0, MOST_ROWS);
    this.#drawn = rows.length;
    if (rows.length > 0) this.#terminal.write(WRAP_OFF + rows.join("") + WRAP_ON);
    this.#terminal.flush();
  }
}
