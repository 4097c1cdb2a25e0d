#!/bin/sh
# Node 20 cannot run TypeScript, so each script in prog-bin/ and filters/ starts as a shell script whose
# second line hands over to this one, which runs the script's built form: run-built.sh SCRIPT ARGUMENT...
root=${0%/*}/..
script=$(realpath "$1")
shift
folder=${script%/*}
name=${script##*/}
built=$root/dist/bundle/${folder##*/}/${name%.ts}.cjs

if [ ! -f "$built" ]; then
  echo "$name: not built yet. Run 'npm ci' in ${folder%/*} first." >&2
  exit 1
fi
# An installed package has no tsconfig.json, and its files' times mean nothing.
if [ -f "$root/tsconfig.json" ] && [ "$script" -nt "$built" ]; then
  echo "$name: changed since it was built. Run 'npm run build' in ${folder%/*} for the change to act." >&2
fi
exec node "$built" "$@"
