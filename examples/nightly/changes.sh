#!/bin/sh
# For a site that knows what changed: whatever saves or deletes a file appends its path to changes.log.
# Nothing else is looked at, so the size of the site does not matter.
set -eu

[ -e site.index ] || swish-stream -c swish.conf -f site.index
# A list that a failed night left behind is done first. New changes wait for the next night.
[ -e changes.taken ] || [ ! -e changes.log ] || mv changes.log changes.taken
[ -e changes.taken ] || exit 0

sort -u changes.taken | while IFS= read -r path; do
  if [ -f "$path" ]; then
    printf 'Path-Name: %s\nContent-Length: %d\n\n' "$path" "$(wc -c < "$path")"
    cat "$path"
  else
    printf 'Path-Name: %s\nUpdate-Mode: Remove\n\n' "$path"
  fi
done | swish-stream -c swish.conf -S prog -i stdin -f site.index -u --max-removals 25%
rm changes.taken
