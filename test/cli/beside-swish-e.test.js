import { describe, test } from "node:test";
import { needs } from "../support/programs.js";
import { besideSwishE } from "./support.js";

const same = besideSwishE();
const withoutRanks = (text) => text.replace(/^\d+/gm, "RANK");
const BANANA = ["-f", "orchard", "-w", "banana", "-s", "swishdocpath"];

function cases(title, commandLines, options = { tidy: withoutRanks }) {
  describe(title, needs("swish-e"), () => {
    for (const args of commandLines) test(args.join(" "), () => same(args, options));
  });
}

cases("headers", [
  ...["0", "1", "2", "3", "9"].map((level) => ["-f", "orchard", "-w", "the cashew", "-H", level]),
  ["-f", "orchard", "market", "-w", "banana the", "-H2", "-s", "swishdocpath"],
  ["-forchard", "-w", 'appl* or "the pie" writer=(ann not x)', "-H2", "-s", "swishdocpath"],
  ["-f", "orchard", "-w", "absent"],
  ["-f", "orchard", "-w", "absent", "-H0"],
]);

cases("choosing and printing results", [
  [...BANANA, "-p", "WHO", "price", "born", "swishtitle", "swishdbfile", "swishreccount", "swishdescription"],
  [...BANANA, "-d", "\\t", "-p", "author", "-m0"],
  [...BANANA, "-d", "\\\\"],
  [...BANANA, "-d", "dq", "-b2", "-m", "1"],
  [...BANANA, "-b", "4"],
  [...BANANA, "-v", "3", "-S", "prog", "-W0", "-l"],
  ["-f", "orchard", "-w", "banana", "-s", "swishtitle", "desc", "-b0"],
  ["-f", "orchard", "-w", "banana", "-s", "born", "DESC", "author"],
  [...BANANA, "-L", "price", "3", "12", "-L", "author", ">=", "b"],
  [...BANANA, "-L", "swishlastmodified", "<=", "1200000000"],
  ["-f", "orchard", "-w", "apple or avocado", "-t", "he", "-s", "swishdocpath"],
  ["-f", "orchard", "-w", "^banana cashew^", "-P", "^", "-a", "-R", "0"],
  ["-f", "orchard", "-w", '"banana cashew"', "-P", ""],
  ["-f", "orchard", "market", "-k", "*"],
  ["-f", "orchard", "-ka", "-H0"],
]);

cases(
  "-x",
  [
    [...BANANA, "-x", "%c|%d|%D|%I|%l|%p|%t|%%|< who >|<PRICE>|<born>|<nope>|>\\n", "-p", "author", "-d", ","],
    [...BANANA, "-x", "\\a\\b\\f\\r\\t\\v\\x41g\\0101\\q\\<\\\\ \\"],
    [...BANANA, "-x", `<author fmt="[%-6s]"><swishtitle fmt=/%8.3s\\n%%/><who fmt='<b>%s</b>'><price fmt="">\\n`],
    [...BANANA, "-x", '<price fmt="%05lu "><price fmt="%#x "><price fmt="%+-6d|"><swishdocsize fmt="%8.4d">\\n'],
    ["-f", "orchard", "market", "-w", "banana", "-s", "swishdocpath", "-x", "%I <author>\\n"],
  ],
  {},
);

const CONVERSIONS = [..."aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZ%q", "-d", "_m", "^a", "#Z", "10Y", "0e", "Ey"];
const DATES = `%D <born fmt="%ld"> <born fmt="${CONVERSIONS.map((each) => `%${each}`).join("|")}">\\n`;
for (const TZ of ["UTC", "Europe/Berlin", "America/St_Johns", "Asia/Kathmandu", "Australia/Sydney"]) {
  cases(`dates in ${TZ}`, [[...BANANA, "-x", DATES]], { env: { TZ } });
}

cases("errors", [
  [],
  ["stray"],
  ["-y"],
  ["-f"],
  ["-w", "-f", "orchard"],
  ["-f", "orchard"],
  ["-f", "missing", "-w", "a"],
  ["-f", "orchard", "-w", "the"],
  ["-f", "orchard", "-w", "(apple", "-H2"],
  ["-f", "orchard", "-w", "nope=apple"],
  ["-f", "orchard", "-w", "not", "-x", "%p"],
  ["-f", "orchard", "-w", "banana", "-s", "nope"],
  ["-f", "orchard", "-k", "ab"],
  ["-f", "orchard", "market", "-w", "banana", "-p", "author"],
  ...[
    ["-m", "1x"],
    ["-b", "-1"],
    ["-tx"],
    ["-d", "\\x"],
    ["-x", "%z"],
    ["-L", "price", "1"],
    ["-L", "nope", "a", "b"],
  ].map((flags) => [...BANANA, ...flags]),
  ["-T", "nope"],
  ["-S", "ftp", "-i", "."],
  ["-i", ".", "-N", "missing"],
  ["-c", "swish.conf"],
  ["-M", "orchard"],
  ["-f", "orchard", "-w", "a", "-E", "missing/log"],
]);

cases(
  "dumps",
  [
    ["-f", "orchard", "-T", "index_header", "INDEX_METANAMES"],
    ["-f", "orchard", "market", "-T", "index_words_only"],
    ["-f", "orchard", "-T", "index_words_meta"],
    ["-f", "orchard", "-T", "index_files"],
    ["-f", "market", "-T", "index_word_count"],
  ],
  {},
);

// Positions count from another start, and only their distances matter.
cases(
  "dumps with positions",
  [
    ["-f", "orchard", "-T", "index_words"],
    ["-f", "orchard", "-T", "index_words_full"],
    ["-f", "market", "-T", "index_all"],
  ],
  { tidy: (text) => text.replace(/\d+\/(?=[\da-f]+\b)/g, "POSITION/") },
);
