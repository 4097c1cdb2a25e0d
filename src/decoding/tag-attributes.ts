const ATTRIBUTE = /([^ \t\n\f\r/=]+)(?:[ \t\n\f\r]*=[ \t\n\f\r]*(?:"([^"]*)"|'([^']*)'|([^ \t\n\f\r]*)))?/g;

/** Visits the attributes in what lies between a tag's name and its `>`. Names and values come as they are written. */
export function forEachAttribute(text: string, visit: (name: string, value: string) => void): void {
  ATTRIBUTE.lastIndex = 0;
  for (let match = ATTRIBUTE.exec(text); match; match = ATTRIBUTE.exec(text)) {
    visit(match[1], match[2] ?? match[3] ?? match[4] ?? "");
  }
}
