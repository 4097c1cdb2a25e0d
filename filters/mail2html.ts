#!/bin/sh
//usr/bin/env true; exec sh "$(dirname "$(realpath "$0")")/../scripts/run-built.sh" "$0" "$@"
import { runConverter } from "./converter-program.js";

runConverter(
  "swish-mail2html",
  "Prints a message (.eml, .msg), a saved page (.mht) or a whole mailbox as HTML, with the attachments.",
);
