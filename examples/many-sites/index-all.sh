#!/bin/sh
# Brings the index of each folder in sites/ up to date. A site that fails does not stop the others.
mkdir -p indexes
status=0
for site in sites/*/; do
  name=$(basename "$site")
  swish-stream --preset site -i "sites/$name" -f "indexes/$name.index" --sync --max-removals 25% -v0 || status=1
done
exit $status
