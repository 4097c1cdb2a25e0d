/** Whether a location names an index in a server, by a URL, and not a file or a folder. */
export function isServerLocation(location: string): boolean {
  return /^\w+:\/\//.test(location);
}

/** A location fit to print: a URL loses its password. */
export function shownLocation(location: string): string {
  return location.replace(/^(\w+:\/\/[^:/@]*):[^/]*@/, "$1@");
}
