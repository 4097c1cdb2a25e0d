import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { needs, swishE, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { RESULT_CASES } from "./result-cases.js";

function argumentsOf([query, ...flags]) {
  if (query === undefined) return flags;
  return ["-w", query, "-H0", ...(flags.includes("-x") ? [] : ["-x", "%p "]), ...flags];
}

function resultsOf(program, { given = [], files, links = {}, searches }, config) {
  const cwd = scratch({ ...files, conf: `${["IndexDir site", ...given, ...config].join("\n")}\n` });
  for (const [link, target] of Object.entries(links)) symlinkSync(target, join(cwd, link));
  const { status, stdout } = program(["-c", "conf"], { cwd });
  assert.equal(status, 0, stdout);
  const noise = /site\/|^# (SWISH format|Indexed on|Search time|Run time):.*|^index\.swish-e:/gm;
  return searches.map((search) => program(argumentsOf(search), { cwd }).stdout.replace(noise, "").trim());
}

for (const testCase of RESULT_CASES) {
  const { config, expect } = testCase;
  if (expect) {
    test(config.join("; "), () => {
      assert.deepEqual(resultsOf(swishStream, testCase, config), expect);
      const [unconfigured] = resultsOf(swishStream, { ...testCase, searches: testCase.searches.slice(0, 1) }, []);
      assert.notEqual(unconfigured, expect[0]);
    });
    continue;
  }
  test(`as in Swish-e: ${config.join("; ")}`, needs("swish-e"), () => {
    const expected = resultsOf(swishE, testCase, config);
    assert.deepEqual(resultsOf(swishStream, testCase, config), expected);
    for (const line of config) {
      const others = config.filter((other) => other !== line);
      assert.notDeepEqual(resultsOf(swishE, testCase, others), expected, `${line} changes nothing here`);
    }
  });
}
