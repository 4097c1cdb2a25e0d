import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { loadSettings } from "../../dist/src/config/load-settings.js";
import { createWordRules } from "../../dist/src/words/create-word-rules.js";
import { needs, swishE } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

/** For each word, its codes from us and from Swish-e, where the two differ. */
function disagreements(mode, words) {
  const configuration = `FuzzyIndexingMode ${mode}\nDefaultContents TXT\n`;
  const cwd = scratch({ "c.conf": configuration, "words.txt": Buffer.from(`${words.join("\n")}\n`, "latin1") });
  const trace = swishE(["-c", "c.conf", "-i", "words.txt", "-v", "0", "-T", "indexed_words"], { cwd }).stdout;
  const theirs = words.map(() => []);
  for (const [, code, position] of trace.matchAll(/'(.*)' +Pos:(\d+)/g)) theirs[position - 1].push(code);
  const rules = createWordRules(loadSettings({ text: configuration }).schema.words);
  return words
    .map((word, index) => ({ word, ours: rules.codesOf(word).join(), theirs: theirs[index].join() }))
    .filter(({ ours, theirs }) => ours !== theirs);
}

function englishWords() {
  const manuals = ["SWISH-CONFIG", "SWISH-FAQ", "CHANGES", "INSTALL"];
  const text = manuals.map((name) => gunzipSync(readFileSync(`/usr/share/doc/swish-e/pod/${name}.pod.gz`))).join(" ");
  return [...new Set(text.toLowerCase().match(/[a-z0-9]{1,30}/g))];
}

const needsManuals = needs("/usr/share/doc/swish-e/pod/CHANGES.pod.gz", "swish-e");

for (const mode of ["Soundex", "Stemming_en1", "Stemming_en2", "Stemming_en", "Stem"]) {
  test(`${mode} gives Swish-e's codes for thousands of words`, needsManuals, () => {
    const words = englishWords();
    assert.ok(words.length > 2000);
    assert.deepEqual(disagreements(mode, words), []);
  });
}

for (const mode of ["Metaphone", "DoubleMetaphone"]) {
  test(`${mode} gives Swish-e's codes for 999 words in 1,000`, needsManuals, () => {
    const words = englishWords();
    const differing = disagreements(mode, words);
    assert.ok(differing.length <= words.length / 1000, JSON.stringify(differing));
  });
}

for (const [language, text] of Object.entries({
  es: "canciones rápidamente corriendo niños bibliotecas",
  fr: "continuellement chevaux mangées nationalité finissions",
  it: "abbandonarono città velocemente parlando ragazzi",
  pt: "bibliotecas rapidamente falando meninos cantávamos",
  de: "häuser aufeinander kategorien schönheiten laufenden",
  nl: "lichamelijke boeken opheffende mogelijkheden kinderen",
  no: "havnedistriktene bøkene oppdagelser kjærligheten barna",
  se: "klokheten böckerna jaktkarlarne flickorna snabbaste",
  dk: "undersøgelser bøgerne kærligheden hurtigste pigerne",
  fi: "taloissamme kirjoja edeltäjien ystävällisesti koirilla",
  ro: "absolutamente copiilor frumoasele lucrurile merele",
  hu: "házakban könyveket babáknak emberekkel városokról",
})) {
  test(`Stemming_${language} gives Swish-e's stems`, needs("swish-e"), () => {
    assert.deepEqual(disagreements(`Stemming_${language}`, text.split(" ")), []);
  });
}
