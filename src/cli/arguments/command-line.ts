import { readFileSync } from "node:fs";
import { decodeName } from "../../model/decode-name.js";

/** The program's arguments. Node loses bytes that are not UTF-8, such as a query from a Latin-1 page; Linux has them. */
export function commandLine(): string[] {
  const words = process.argv.slice(2);
  if (!words.some((word) => word.includes("\ufffd"))) return words;
  try {
    const raw = readFileSync("/proc/self/cmdline", "latin1")
      .split("\0")
      .slice(-words.length - 1, -1);
    const bytes = raw.map((word) => Buffer.from(word, "latin1"));
    return words.map((word, place) => (bytes[place].toString() === word ? decodeName(bytes[place]) : word));
  } catch {
    return words;
  }
}

/** The name of Swish-e's that the command was called by, if it was run through such a link. */
export function swishEName(): "swish-e" | "swish-search" | undefined {
  const name = /([^/\\]*?)(?:\.\w+)?$/.exec(process.argv[1])?.[1];
  return name === "swish-e" || name === "swish-search" ? name : undefined;
}
