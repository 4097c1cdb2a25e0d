#!/bin/sh
//usr/bin/env true; exec sh "$(dirname "$(realpath "$0")")/../scripts/run-built.sh" "$0" "$@"
import { runConverter } from "./converter-program.js";

runConverter("swish-epub2html", "Prints an EPUB book as HTML, with its title, author and date.");
