#!/bin/sh
//usr/bin/env true; exec sh "$(dirname "$(realpath "$0")")/../scripts/run-built.sh" "$0" "$@"
import { runConverter } from "./converter-program.js";

runConverter(
  "swish-ocr2html",
  "Prints the text of a scan (PDF, TIFF, PNG, JPEG) as HTML. Needs tesseract (tesseract-ocr).",
  true,
);
