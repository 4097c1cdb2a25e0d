import assert from "node:assert/strict";
import { join } from "node:path";
import test from "node:test";
import { projectRoot, run } from "../support/programs.js";

function timesOf(values, args = [], TZ = "UTC") {
  const input = values.map((modified, id) => `${JSON.stringify({ id, modified })}\n`).join("");
  const program = join(projectRoot, "dist/bundle/prog-bin/jsonl.cjs");
  const { status, stdout, stderr } = run(process.execPath, [program, ...args], { input, env: { TZ } });
  const times = Array.from(stdout.matchAll(/^Last-Mtime: (.*)/gm), ([, seconds]) =>
    new Date(seconds * 1000).toISOString(),
  );
  return { status, times, stderr };
}

test("a time is read in each of its usual forms, in any local zone", () => {
  const forms = [
    ...[1710342300, "1710342300", 1710342300123, 1710342300123456, "1710342300123456789"],
    ...[
      "2024-03-13T15:05:00Z",
      "2024-03-13T16:05:00.5+01:00",
      "2024-03-13 20:35:00+0530",
      "2024-03-13 10:05:00.123456-05",
    ],
    ...[
      "2024-03-13 15:05:00 UTC",
      "20240313T150500Z",
      "2024-03-13T16:05:00+01:00[Europe/Berlin]",
      "2024/03/13 15:05 GMT",
    ],
    ...["Wed, 13 Mar 2024 08:05:00 PDT", "Wed Mar 13 16:05:00 +0100 2024", "Wed Mar 13 2024 16:05:00 GMT+0100 (CET)"],
    ...["March 13th, 2024 at 3:05 PM UTC", "13.03.2024 15:05Z", "3/13/2024 3:05 pm +00:00"],
  ];
  const { times, stderr } = timesOf(forms, [], "Asia/Tokyo");
  assert.deepEqual([times, stderr], [forms.map(() => "2024-03-13T15:05:00.000Z"), ""]);
});

test("with no zone a time is local, and one warning says so", () => {
  const { times, stderr } = timesOf(
    ["2024-03-13", 20240313, "2024-03-13 00:00", "13 March 2024, 12:00 AM"],
    [],
    "Asia/Tokyo",
  );
  assert.deepEqual(times, Array(4).fill("2024-03-12T15:00:00.000Z"));
  assert.match(stderr, /^Warning: line 3 of the input has a time with no zone[^\n]*\n$/);
});

test("what could mean two times is not guessed", () => {
  const { status, times, stderr } = timesOf(["03/04/2024", "13/04/24", "2024-03-13 15:05 IST", "2024-02-30"]);
  assert.deepEqual([status, times], [0, []]);
  assert.match(stderr, /line 1 .*"03\/04\/2024".*--date-order.*\n.*two digits.*\n.*zone IST.*\n.*it is no date/);
  assert.equal(timesOf(["03/04/2024"], ["--modified", "modified"]).status, 1);
  assert.deepEqual(timesOf(["03/04/2024"], ["--date-order", "dmy"]).times, ["2024-04-03T00:00:00.000Z"]);
  assert.deepEqual(timesOf(["03/04/2024"], ["--date-order", "mdy"]).times, ["2024-03-04T00:00:00.000Z"]);
});
