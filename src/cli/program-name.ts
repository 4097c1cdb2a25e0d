/** The original's name that the command was called by, through a link, if any. */
export function swishEName(): "swish-e" | "swish-search" | undefined {
  const name = /([^/\\]*?)(?:\.\w+)?$/.exec(process.argv[1])?.[1];
  return name === "swish-e" || name === "swish-search" ? name : undefined;
}
