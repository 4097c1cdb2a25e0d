/**
 * Walks ordered cursors side by side. Each step yields those that stand on the smallest value, in an array
 * that the next step reuses.
 */
export function* mergeCursors<Cursor extends { advance(): boolean }>(
  cursors: readonly Cursor[],
  compare: (a: Cursor, b: Cursor) => number,
): Generator<readonly Cursor[]> {
  // In descending order. Insertion beats a heap here: cursors are few, and a moved one lands near the end.
  const waiting = cursors.filter((cursor) => cursor.advance()).sort((a, b) => compare(b, a));
  const group: Cursor[] = [];
  while (waiting.length > 0) {
    do group.push(waiting.pop() as Cursor);
    while (waiting.length > 0 && compare(waiting[waiting.length - 1], group[0]) === 0);
    yield group;
    for (let cursor = group.pop(); cursor; cursor = group.pop()) {
      if (!cursor.advance()) continue;
      let place = waiting.length;
      for (; place > 0 && compare(waiting[place - 1], cursor) < 0; place--) waiting[place] = waiting[place - 1];
      waiting[place] = cursor;
    }
  }
}
