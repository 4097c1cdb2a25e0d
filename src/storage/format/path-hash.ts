/** FNV-1a over UTF-16 units, with a last mix so that the low bits can pick a slot. Part of the file format. */
export function hashPath(path: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < path.length; at++) hash = Math.imul(hash ^ path.charCodeAt(at), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}
