// What a run of indexing took from each document, read from `-T`, in a form that we and Swish-e can agree on.
import assert from "node:assert/strict";
import { scratch } from "../support/scratch.js";
import { progStream } from "../support/streams.js";

const WORD = /^ +Adding:\[(\d+):(.+)\(\d+\)\] +'(.*)' +Pos:(\d+) +Stuct:0x(\w+)/;
const PROPERTY = /^ +(\S+): ?\d+ \( *\d+\) [SND]: "(.*)"$/;

/** The bits of a structure that `-t` can ask for. */
function contextOf(structure) {
  return (Number.parseInt(structure, 16) & 0x7e).toString(16);
}

/** Positions differ, so they are reduced to the pairs of words that a phrase would find. */
function phrasesOf(words) {
  const follows = (a, b) => a.field === b.field && a.position + 1 === b.position;
  return words.flatMap((a) => words.filter((b) => follows(a, b)).map((b) => `${a.field}="${a.word} ${b.word}"`));
}

/** For each path, the sorted facts: `field=word/structure`, `field="a phrase"` and `property: value`. */
function readTrace(output) {
  const words = [];
  const properties = [];
  for (const line of output.split("\n")) {
    const [, number, field, word, position, structure] = WORD.exec(line) ?? [];
    if (number)
      words.push({ number: Number(number), field, word, position: Number(position), structure: contextOf(structure) });
    const [, name, value] = PROPERTY.exec(line) ?? [];
    if (name === "swishdocpath") properties.push({ path: value, facts: [] });
    else if (name && !/^(swishdocsize|swishlastmodified)$/.test(name))
      properties.at(-1).facts.push(`${name}: ${value.replace(/ +/g, " ").trim()}`);
  }
  return Object.fromEntries(
    properties.map(({ path, facts }, index) => {
      const own = words.filter(({ number }) => number === index + 1);
      const listed = own.map(({ field, word, structure }) => `${field}=${word}/${structure}`);
      return [path, [...listed, ...phrasesOf(own), ...facts].sort()];
    }),
  );
}

/** Indexes prog documents with `program`, which is `swishStream` or `swishE`. */
export function traced(program, config, documents, files = {}) {
  const cwd = scratch({ ...files, conf: `${config}\n` });
  const args = ["-c", "conf", "-S", "prog", "-i", "stdin", "-v0", "-T", "indexed_words", "properties"];
  const { status, stdout, stderr } = program(args, { cwd, input: progStream(documents) });
  assert.equal(status, 0, stdout + stderr);
  return readTrace(stdout);
}
