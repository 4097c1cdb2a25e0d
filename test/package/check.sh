#!/usr/bin/env bash
# Installs the package outside the checkout, from a tarball and from a git URL, and uses it there. Run it after npm ci.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
  echo "package check: $*" >&2
  exit 1
}

# expect PATTERN COMMAND...
expect() {
  local output
  output=$("${@:2}" 2>&1) && grep -q -- "$1" <<<"$output" || fail "'${*:2}' did not succeed with '$1':"$'\n'"$output"
}

# install_from FOLDER SPECIFIER
install_from() {
  mkdir "$1"
  cd "$1"
  echo '{"private": true, "type": "module"}' >package.json
  npm install --prefer-offline --no-audit --no-fund "$2" >install.log 2>&1 || fail "$(cat install.log)"
}

use_installed() {
  local PATH=$PWD/node_modules/.bin:$PATH package=$PWD/node_modules/swish-stream
  for command in $(node -p "Object.keys(require('$package/package.json').bin).join(' ')"); do
    expect "$command" "$command" --help
  done
  expect swish-dirtree "$package/prog-bin/dirtree.ts" --help

  swish-spider --quiet "file://$package/examples/site/index.html" | swish-stream -v 0 -S prog -i stdin -f site.index
  expect telescopes.html swish-stream -f site.index -w telescope
  expect telescopes.html perl -I "$package/perl" -MSWISH::API \
    -e 'print SWISH::API->new("site.index")->query("swishtitle=telescope")->next_result->property("swishdocpath")'

  echo 'process.on("worker", () => console.log("a worker started"));' >watch.cjs
  node -e 'for (let id = 0; id < 4000; id++) console.log(JSON.stringify({ id, text: `word${id} `.repeat(300) }))' |
    swish-jsonl >large.stream
  expect "a worker started" node -r ./watch.cjs "$(command -v swish-stream)" -S prog -i stdin --jobs 2 <large.stream
  expect "Number of hits: 1$" swish-stream -w word3999

  swish-stream -v 0 --convert --strict -i "$package/examples/documents/files" -f documents.index
  expect budget.docx swish-stream -f documents.index -w slipway
  expect slipway swish-office2html "$package/examples/documents/files/budget.docx"

  # The drivers are optional, so they must be absent, and asked for by name.
  expect "npm install pg" sh -c '! swish-sql postgres:///none "SELECT 1"'

  cp "$checkout/test/package/consumer.ts" .
  "$checkout/node_modules/.bin/tsc" --strict --module nodenext --target es2023 --lib es2023 \
    --typeRoots "$checkout/node_modules/@types" --types node consumer.ts
  node consumer.js

  cp "$checkout/test/package/commonjs-consumer.cts" .
  "$checkout/node_modules/.bin/tsc" --strict --module node16 --target es2022 \
    --typeRoots "$checkout/node_modules/@types" --types node commonjs-consumer.cts
  expect "Lantern 12.5" node commonjs-consumer.cjs

  # A bundled application must run where no package is installed.
  cp "$checkout/test/package/bundled-application.js" .
  for form in esm:mjs cjs:cjs; do
    bundled=$(mktemp -d "$work/bundled-XXXX")/application.${form#*:}
    "$checkout/node_modules/.bin/esbuild" bundled-application.js --bundle --minify --platform=node \
      --format="${form%:*}" --log-level=warning --outfile="$bundled"
    (cd "${bundled%/*}" && expect "It all works" node "$bundled" "$package/examples/documents/files/budget.docx")
  done
}

# A repository of the working tree, so that what is checked need not be committed, and holds nothing that is built.
git init -q "$work/repository"
git_in_copy=(git --git-dir "$work/repository/.git" --work-tree "$checkout" -c user.name=check -c user.email=check@invalid)
"${git_in_copy[@]}" add -A
"${git_in_copy[@]}" commit -q --no-gpg-sign -m "The working tree"

# It builds for a minute, on one core.
npm install -g --install-links --prefix "$work/global-git" --prefer-offline --no-audit --no-fund \
  "git+file://$work/repository" >"$work/global-git.log" 2>&1 &
installing_globally=$!

(cd "$checkout" && npm pack --silent --pack-destination "$work" >/dev/null)
if tar -tzf "$work"/swish-stream-*.tgz | grep -E '/(test|bench)/|\.(cache|index|state)$'; then
  fail "the files above do not belong in the package"
fi

(install_from "$work/from-tarball" "$work"/swish-stream-*.tgz; use_installed)
echo "The package works from a tarball."
npm install -g --prefix "$work/global" --prefer-offline --no-audit --no-fund "$work"/swish-stream-*.tgz >"$work/log" 2>&1 ||
  fail "$(cat "$work/log")"
expect Usage "$work/global/bin/swish-stream" --help
# From a tarball, npm links a man page only if package.json names it in a list.
expect SWISH-STREAM cat "$work/global/share/man/man1/swish-stream.1"
echo "The package installs globally, with its man page."
(install_from "$work/from-git" "git+file://$work/repository"; use_installed)
echo "The package works from a git URL."
wait "$installing_globally" || fail "$(cat "$work/global-git.log")"
expect Usage "$work/global-git/bin/swish-stream" --help
echo "The package installs globally from a git URL."
