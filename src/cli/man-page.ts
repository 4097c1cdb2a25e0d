import { COMPANIONS, EXAMPLES, packageVersion, SECTIONS, SYNOPSES } from "./help.js";

function roff(text: string): string {
  return `\\&${text.replaceAll("\\", "\\e").replaceAll("-", "\\-").replaceAll("'", "\\(aq")}`;
}

function section(heading: string, rows: readonly (readonly [string, string])[]): string[] {
  return [
    `.SH ${heading.toUpperCase()}`,
    ...rows.flatMap(([term, help]) => [".TP", `\\fB${roff(term)}\\fR`, roff(help)]),
  ];
}

/** The man page, made at build time from the tables that give `--help`. */
export function manPage(): string {
  return [
    `.TH SWISH-STREAM 1 "" "swish-stream ${packageVersion()}" "User Commands"`,
    ".SH NAME",
    "swish\\-stream \\- index documents from any source, and search them",
    ".SH SYNOPSIS",
    ...SYNOPSES.flatMap((synopsis) => ["\\fBswish\\-stream\\fR", roff(synopsis), ".br"]).slice(0, -1),
    ".SH DESCRIPTION",
    roff("swish-stream builds a full-text index from files, web sites or the output of any program, and searches it."),
    roff("It takes the flags, configuration files and producers of Swish-e 2.4, and prints results as Swish-e does."),
    roff("A flag shown with ... takes every argument up to the next flag."),
    ...SECTIONS.flatMap(([heading, rows]) => section(heading, rows)),
    ...section("Exit status", [
      ["0", "Success, even when a search finds nothing"],
      ["1", "An error, printed after err: on stdout unless -E is given. The index is as it was"],
    ]),
    ...section("Environment", [
      ["TZ", "The time zone in which dates are printed"],
      ["NO_COLOR", "When set, results on a terminal have no colour"],
      ["TMPDIR", "The folder for temporary files, unless TmpDir names one"],
      ["SWISH_STREAM_ADMIN_TOKEN", "The token for the status page of serve"],
      ["PGPASSWORD, MYSQL_PWD", "The password of a database, in place of one in a URL"],
    ]),
    ...section("Examples", EXAMPLES),
    ".SH SEE ALSO",
    ...COMPANIONS.map(roff),
    ".PP",
    roff("The docs folder of the package, whose place --help prints."),
    "",
  ].join("\n");
}
