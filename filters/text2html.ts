#!/bin/sh
//usr/bin/env true; exec sh "$(dirname "$(realpath "$0")")/../scripts/run-built.sh" "$0" "$@"
import { runConverter } from "./converter-program.js";

runConverter(
  "swish-text2html",
  "Prints the text of a JSON file, a Jupyter notebook, a man page or an SVG drawing as HTML.",
);
