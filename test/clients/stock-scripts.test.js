// Debian's two CGI scripts, as they are installed. They serve Latin-1.
import assert from "node:assert/strict";
import { renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { cliPath, needs } from "../support/programs.js";
import { PERL_FOLDER, perl, skyFolder } from "./support.js";

const PACKAGES = "swish-e, libcgi-pm-perl, libtemplate-perl and libhtml-fillinform-perl";
const stock = {
  skip:
    needs("/usr/lib/swish-e/swish.cgi", PACKAGES).skip || needs("/usr/share/perl5/HTML/FillInForm.pm", PACKAGES).skip,
};

const folder = skyFolder(["plain"]);
renameSync(join(folder, "plain"), join(folder, "index.swish-e"));

function request(script, query, variables) {
  const cgi = { GATEWAY_INTERFACE: "CGI/1.1", REQUEST_METHOD: "GET", QUERY_STRING: query };
  const { status, stdout, stderr } = perl([`/usr/lib/swish-e/${script}`], folder, { ...cgi, ...variables });
  assert.equal(status, 0, stderr);
  assert.match(stdout, /^Content-Type: text\/html; charset=ISO-8859-1/);
  return stdout;
}

function checkSwishCgi(settings, variables) {
  writeFileSync(join(folder, ".swishcgi.conf"), `return { ${settings} };`);
  // The script looks for its configuration in @INC.
  const ask = (query) => request("swish.cgi", query, { PERL5LIB: `${PERL_FOLDER}:.`, ...variables });
  const accented = ask("query=caf%E9");
  assert.match(accented, /1 to 1 of 1 results/);
  assert.match(accented, /href="a\/\xc3\xa9toile\.html"><font[^>]*>Caf\xe9<\/font> moon</);
  assert.match(accented, /the sun, <font[^>]*>caf\xe9<\/font> stars/);
  const sorted = ask("query=filler&sort=swishlastmodified&start=30");
  assert.match(sorted, /31 to 45 of 150 results.*<dt>31 <a href="e\/1030\.html"/s);
  assert.match(ask("query=none%3Dword"), /Unknown metaname/);
}

test("search.cgi", stock, () => {
  const accented = request("search.cgi", "query=caf%E9");
  assert.match(accented, /<span class="highlight">Caf\xe9<\/span> moon</);
  assert.match(accented, /the sun, <span class="highlight">caf\xe9<\/span> stars/);
  assert.match(request("search.cgi", "query=filler&page=3"), /21 - 30 of 150.*e\/1020\.html/s);
});

test("swish.cgi with use_library", stock, () => checkSwishCgi("use_library => 1"));

test("swish.cgi with the command, in Latin-1 by the environment", stock, () => {
  symlinkSync(cliPath, join(folder, "swish-e"));
  checkSwishCgi('swish_binary => "./swish-e"', { SWISH_STREAM_OUTPUT_ENCODING: "latin1", PATH: process.env.PATH });
});
