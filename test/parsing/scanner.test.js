import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { Parser } from "htmlparser2";
import { loadSettings } from "../../dist/src/config/load-settings.js";
import { htmlElement } from "../../dist/src/parsing/html-elements.js";
import { createWordRules } from "../../dist/src/words/create-word-rules.js";
import { fuzzing } from "../support/fuzz.js";
import { parserFor } from "./parse.js";

const RUNS = fuzzing(1000);

const joined = (part, maxLength) => fc.array(part, { maxLength, size: "max" }).map((parts) => parts.join(""));
const oneOf = (text) => fc.constantFrom(...text.split("¦"));

const WORDS = oneOf(
  "a¦The¦running¦x1¦C++¦1.5¦it's¦sixteenbytesword¦SeventeenByteWord¦Straße¦İ¦ﬁn¦e\u0301¦\u00ad¦ΟΔΟΣ¦мир¦東京¦ｶﾞ¦한국¦ไทย¦" +
    "𠮷¦😀¦ ¦ ¦ ¦\n¦\t¦.¦-¦_¦\u00a0¦                 ",
);
const REFERENCES = oneOf(
  "&amp;¦&lt;¦&eacute;¦&eacute¦&#65;¦&#x4e2d;¦&#0;¦&#128;¦&nbsp;¦&notit;¦&NotEqualTilde;¦&no;¦& ",
);
const NAMES = oneOf(
  "p¦DIV¦b¦em¦span¦a¦br¦img¦h1¦li¦title¦head¦body¦meta¦script¦style¦svg¦x¦x:y¦fifteen-letters¦a-very-long-tag-name",
);
const ATTRIBUTES = oneOf(
  `¦¦¦ a¦ a=b¦ href="x>y"¦ b='"'¦ a = "b"¦ name=x content="in meta"¦ class=c/¦ alt="&amp; x"¦\n¦/¦ / `,
);
const TAGS = fc.oneof(
  fc.tuple(NAMES, ATTRIBUTES, ATTRIBUTES).map(([name, ...attributes]) => `<${name}${attributes.join("")}>`),
  NAMES.map((name) => `</${name}>`),
);
const DEBRIS = oneOf(
  `<¦>¦</¦/>¦=¦"¦'¦<a ¦<p¦<!--¦-->¦<!¦<?¦?>¦<![CDATA[¦]]>¦<!--noindex-->¦<!DOCTYPE x [¦]>¦&¦&#¦;¦\0¦\f¦\v`,
);

const CONFIGURATIONS = [
  "",
  "MetaNames x li span\nPropertyNames x b\nStoreDescription HTML <body> 20\nStoreText yes\nIndexComments yes",
  "UndefinedMetaTags auto\nUndefinedXMLAttributes auto\nIgnoreMetaTags em\nIndexAltTagMetaName as-text",
];

for (const [number, configuration] of CONFIGURATIONS.entries()) {
  test(`the fast scanner equals htmlparser2 on any markup (configuration ${number + 1})`, () => {
    const [fast, general] = [false, true].map((flag) => parserFor(configuration, { general: flag }));
    const markup = joined(fc.oneof(WORDS, WORDS, REFERENCES, TAGS, TAGS, DEBRIS), 40);
    const same = (body, format) => assert.deepEqual(fast(body, format), general(body, format));
    fc.assert(fc.property(markup, fc.constantFrom("html", "xml"), same), RUNS);
  });
}

function defaultWords({ occurrences }) {
  return occurrences.filter(({ field }) => field === "swishdefault");
}

test("HTML gives the words that htmlparser2's own parser and the word rules give", () => {
  const parse = parserFor();
  const rules = createWordRules(loadSettings().schema.words);
  const { html } = fc.letrec((tie) => ({
    html: joined(fc.oneof({ maxDepth: 3 }, WORDS, WORDS, REFERENCES, oneOf("<br>¦<!-- <b> -->"), tie("element")), 6),
    element: fc
      .tuple(oneOf("div¦B¦span¦section¦code¦x"), oneOf(`¦ a="x>y"¦ b=c d`), tie("html"))
      .map(([name, attributes, content]) => `<${name}${attributes}>${content}</${name}>`),
  }));
  const expected = (body) => {
    let text = "";
    const onTag = (name) => {
      if (htmlElement(name)?.role !== 0) text += " ";
    };
    const ontext = (piece) => {
      text += piece;
    };
    new Parser({ onopentag: onTag, onclosetag: onTag, ontext }).end(body);
    return rules.split(text).map(({ word }) => word);
  };
  const words = (body) => defaultWords(parse(body)).map(({ word }) => word);
  fc.assert(
    fc.property(html, (body) => assert.deepEqual(words(body), expected(body))),
    RUNS,
  );
});

const WORD_RULES = [
  "",
  "FuzzyIndexingMode Stemming_en2\nIgnoreWords the a\nMinWordLimit 2\nMaxWordLimit 16",
  "FuzzyIndexingMode DoubleMetaphone\nBumpPositionCounterCharacters .\nTranslateCharacters :ascii7:",
  "WordCharacters abcdefghijklmnopqrstuvwxyz0123456789.-_'\nIgnoreLastChar .-\nBuzzwords C++\nIgnoreNumberChars 15.",
];

for (const [number, configuration] of WORD_RULES.entries()) {
  test(`the kernel splits text as queries and snippets do (rules ${number + 1})`, () => {
    const parse = parserFor(configuration);
    const rules = createWordRules(loadSettings({ text: configuration }).schema.words);
    const placed = (words) => words.map(({ word, position }) => `${word}@${position}`);
    const text = joined(fc.oneof({ arbitrary: WORDS, weight: 9 }, fc.string({ unit: "grapheme", maxLength: 2 })), 30);
    const same = (body) => assert.deepEqual(placed(defaultWords(parse(body, "text"))), placed(rules.split(body)));
    fc.assert(fc.property(text, same), RUNS);
  });
}
