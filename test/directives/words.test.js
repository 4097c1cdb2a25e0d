import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { needs, swishE, swishStream } from "../support/programs.js";
import { traced } from "./trace.js";
import { CASE_FILES, WORD_CASES } from "./word-cases.js";

/** Swish-e's own HTML parser loses the properties of meta tags at random, so runs.test.js has ours alone. */
function withoutUnreliable(factsByPath) {
  for (const path of Object.keys(factsByPath).filter((each) => each.endsWith("/HTML.doc"))) {
    factsByPath[path] = factsByPath[path].filter((fact) => !/^(?!swish)\w+: /.test(fact));
  }
  return factsByPath;
}

describe("words, phrases and properties equal Swish-e's", needs("swish-e"), () => {
  for (const { given = [], config, bodies } of WORD_CASES) {
    test(`${config.join("; ") || "by default"} (${Object.keys(bodies)})`, () => {
      const documents = Object.entries(bodies).flatMap(([type, list]) =>
        list.map((body, number) => ({ path: `web/${number}/${type}.doc`, body })),
      );
      const parsers = Object.keys(bodies).map((type) => `IndexContents ${type} /${type}.doc`);
      const under = (program, lines) =>
        withoutUnreliable(traced(program, [...parsers, ...given, ...lines].join("\n"), documents, CASE_FILES));
      const expected = under(swishE, config);
      assert.deepEqual(under(swishStream, config), expected);
      for (const line of config) {
        const others = config.filter((other) => other !== line);
        assert.notDeepEqual(under(swishE, others), expected, `${line} changes nothing here`);
      }
    });
  }
});
