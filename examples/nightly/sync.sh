#!/bin/sh
# Makes the index equal to the site: adds, updates and removes, in one commit. The first run creates the index.
set -eu

swish-stream -c swish.conf -f site.index --sync --max-removals 25%
swish-stream check -f site.index
