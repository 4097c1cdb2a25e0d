#!/bin/sh
//usr/bin/env true; exec sh "$(dirname "$(realpath "$0")")/../scripts/run-built.sh" "$0" "$@"
import { runConverter } from "./converter-program.js";

runConverter(
  "swish-gunzip",
  "Prints a gzip file unpacked. A PDF, office document or EPUB inside is converted to HTML.",
);
