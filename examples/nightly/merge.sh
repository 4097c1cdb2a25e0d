#!/bin/sh
# The classic recipe: index what is newer than the last run, merge, and move the result into place.
# Documents that are gone stay in the index until the next full build: remove last-run to get one.
set -eu

# Taken before the run, so that a document saved during it is found the next night.
touch this-run
if [ -e site.index ] && [ -e last-run ]; then
  swish-stream -c swish.conf -N last-run -f night.index -v 0 --json > report.json
  # A merge refuses an output that exists, and a night that was killed may have left one.
  rm -f merged.index
  # Tonight's version of a document is the true one, even if the old one has the same date or a later one.
  swish-stream -c swish.conf -M night.index site.index merged.index --prefer-first
  mv merged.index site.index
  rm night.index
else
  swish-stream -c swish.conf -f site.index --max-removals 25% -v 0 --json > report.json
fi
# The stamp stays while a document fails, so that the next night tries it again.
if grep -q '"failed":0,' report.json; then mv this-run last-run; fi
