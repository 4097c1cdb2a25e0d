#!/bin/sh
set -eu
trap '[ $? = 0 ] || printf "Producer-Error: %s failed\n\n" "$0"' EXIT
while IFS=$(printf '\t') read -r term meaning; do
  body="$term: $meaning"
  printf 'Path-Name: glossary/%s\n' "$term"
  printf 'Content-Length: %d\n' "$(printf %s "$body" | wc -c)"
  printf 'Document-Type: TXT\n\n'
  printf %s "$body"
done <"$1"
