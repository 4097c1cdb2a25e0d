import type { Recipe } from "../config/recipe.js";
import type { Arguments } from "./arguments/arguments.js";
import type { FlagName } from "./arguments/flags.js";

/**
 * The flags that decide what an index holds or what building it costs. None can name a file to overwrite. `-N` is left
 * out, since its stamp moves on: repeated, it would leave the index all but empty.
 */
export const RECORDED_FLAGS: readonly FlagName[] = [
  "-c",
  "-S",
  "-i",
  "--files-from",
  "-l",
  "-u",
  "-r",
  "--sync",
  "--slices",
  "--strict",
  "--max-removals",
  "--checksum",
  "--preset",
  "--store-text",
  "--summarize",
  "--convert",
  "--ocr",
  "--ocr-languages",
  "--filter-cache",
  "--max-document-size",
  "--jobs",
  "--memory",
  "-e",
  "-W",
];

const DESCRIPTOR = /^\/(?:dev\/stdin$|dev\/fd\/|proc\/[^/]+\/fd\/)/;

function mayHoldSecret(input: string): boolean {
  if (!URL.canParse(input)) return true;
  const { username, password, search, hash, pathname } = new URL(input);
  return `${username}${password}${search}${hash}` !== "" || pathname.includes(";");
}

/** What `reindex` needs to repeat a run. `inputs` are those of `-i` or else of IndexDir. */
export function recordCommand(args: Arguments, inputs: readonly string[], definition?: string): Recipe {
  const kind = args.last("-S")?.toLowerCase();
  const files = [...args.all("-c"), ...args.all("--files-from"), definition ?? ""];
  const readsStdin = kind === "prog" && inputs.some((input) => input === "stdin" || input === "-");
  if (readsStdin || files.some((file) => file === "-" || DESCRIPTOR.test(file))) return "pipe";
  if (kind === "http" && args.all("-i").some(mayHoldSecret)) return "secret";
  const flags = RECORDED_FLAGS.filter((name) => args.has(name)).map((name) => [name, args.all(name)] as const);
  try {
    return { folder: process.cwd(), flags, definition };
  } catch {
    return "no-folder";
  }
}
