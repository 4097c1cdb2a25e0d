/** `*` is any text and `?` one character. Only the latest `*` is ever retried, so no pattern takes long. */
function matches(pattern: readonly string[], text: readonly string[]): boolean {
  let at = 0;
  let star = -1;
  let resume = 0;
  for (let index = 0; index < text.length; ) {
    if (pattern[at] === "*") {
      star = at++;
      resume = index;
    } else if (pattern[at] === "?" || pattern[at] === text[index]) {
      at++;
      index++;
    } else if (star >= 0) {
      at = star + 1;
      index = ++resume;
    } else return false;
  }
  return pattern.slice(at).every((character) => character === "*");
}

function charactersOf(text: string): string[] {
  return [...text.normalize().toLowerCase()];
}

/** As on Windows, case does not count and `*.*` is every file. A pattern with a slash is tried on the path's end. */
export function wildcardTest(written: readonly string[]): (path: string) => boolean {
  const patterns = written.map((text) => {
    const pattern = text.replaceAll("\\", "/").replace(/(^|\/)\*\.\*$/, "$1*");
    const onPath = pattern.includes("/");
    return { onPath, characters: charactersOf(onPath && !/^[*/]/.test(pattern) ? `*/${pattern}` : pattern) };
  });
  return (path) => {
    const whole = charactersOf(path);
    const name = whole.slice(whole.lastIndexOf("/") + 1);
    return patterns.some(({ onPath, characters }) => matches(characters, onPath ? whole : name));
  };
}
