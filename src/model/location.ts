/** Whether a location names an index in a server, by a URL, and not a file or a folder. */
export function isServerLocation(location: string): boolean {
  return /^[\w+]+:\/\//.test(location);
}

/** A location fit to print: a URL loses its password, even one whose special characters were not escaped. */
export function shownLocation(location: string): string {
  if (!isServerLocation(location)) return location;
  return location
    .replace(/(?<=[?&])\w*password=[^&]*&?/gi, "")
    .replace(/^([\w+]+:\/\/[^:/]*):.*@/s, "$1@")
    .replace(/[?&]$/, "");
}
