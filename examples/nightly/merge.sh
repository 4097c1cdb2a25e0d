#!/bin/sh
# The classic recipe: index what is newer than the last run, merge, and move the result into place.
# Documents that are gone stay in the index until the next full build: remove site.index to get one.
set -eu

# Taken before the run, so that a document saved during it is found the next night.
touch this-run
if [ -e site.index ] && [ -e last-run ]; then
  swish-stream -c swish.conf -N last-run -f night.index
  rm -f merged.index
  # The night's index comes first, so that it wins when two versions have the same time.
  swish-stream -c swish.conf -M night.index site.index merged.index
  mv merged.index site.index
  rm night.index
else
  swish-stream -c swish.conf -f site.index
fi
mv this-run last-run
