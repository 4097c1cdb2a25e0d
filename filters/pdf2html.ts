#!/bin/sh
//usr/bin/env true; exec sh "$(dirname "$(realpath "$0")")/../scripts/run-built.sh" "$0" "$@"
import { runConverter } from "./converter-program.js";

runConverter(
  "swish-pdf2html",
  "Prints a PDF as HTML, with its title, author and date. Needs pdftotext (poppler-utils).",
);
