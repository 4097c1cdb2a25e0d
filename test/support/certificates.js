import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "./programs.js";
import { scratch } from "./scratch.js";

/** A new authority, and its certificate for a name such as `DNS:localhost` or `IP:127.0.0.1`. */
export function issueCertificate(name) {
  const folder = scratch();
  const make = (file, subject, ...more) => {
    const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", `${file}.key`];
    const { status, stderr } = run(
      "openssl",
      ["req", "-x509", ...key, "-out", `${file}.crt`, "-subj", subject, ...more],
      { cwd: folder },
    );
    assert.equal(status, 0, stderr);
  };
  make("ca", "/CN=Test authority");
  make("server", "/CN=server", "-CA", "ca.crt", "-CAkey", "ca.key", "-addext", `subjectAltName=${name}`);
  const [key, cert] = ["server.key", "server.crt"].map((file) => readFileSync(join(folder, file)));
  return { caFile: join(folder, "ca.crt"), key, cert };
}
