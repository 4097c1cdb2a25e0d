#!/bin/sh
//usr/bin/env true; exec sh "$(dirname "$(realpath "$0")")/../scripts/run-built.sh" "$0" "$@"
import { runConverter } from "./converter-program.js";

runConverter(
  "swish-office2html",
  "Prints a Word, Excel, PowerPoint, OpenDocument or RTF file as HTML, with its title, author and date.",
);
