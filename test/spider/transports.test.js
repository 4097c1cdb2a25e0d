import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { basename, join } from "node:path";
import { createInterface } from "node:readline";
import { describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { feed, hits, produce } from "../support/producers.js";
import { needs, run } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { freePort, startServer } from "../support/servers.js";
import { assertFails, links, serve } from "./site.js";

const PAGES = { "/": links("a"), "/a": "a" };
const FILES = {
  "outside.txt": "outside",
  "pub/index.html": links("../outside.txt", "sub/é #1.txt".replace("#", "%23"), "missing.html"),
  "pub/sub/é #1.txt": "one",
  "pub/unlinked.txt": "two",
  "pub/.hidden": "hidden",
};
const LISTED = ["pub/index.html", "pub/unlinked.txt", "pub/sub/%C3%A9%20%231.txt"];

function certificate() {
  const cwd = scratch();
  const args = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=test";
  assert.equal(run("openssl", [...args.split(" "), "-addext", "subjectAltName=IP:127.0.0.1"], { cwd }).status, 0);
  const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(cwd, name)));
  return { tls: { key, cert }, env: { ...process.env, NODE_EXTRA_CA_CERTS: join(cwd, "cert") } };
}

describe("the spider's other ways", { concurrency: 2 }, () => {
  test("https checks the certificate", needs("openssl"), async (t) => {
    const { tls, env } = certificate();
    const site = await serve(t, PAGES, tls);
    assertFails(await site.spider(["--retries", "0"]), /self-signed certificate/);
    assert.deepEqual((await site.crawl([], { env })).paths, ["/", "/a"]);
  });

  const proxyTools = { skip: needs("tinyproxy", "tinyproxy-bin").skip || needs("openssl").skip };
  test("a proxy carries http and https, and keeps its own password", proxyTools, async (t) => {
    const port = await freePort();
    const cwd = scratch({ conf: `Listen 127.0.0.1\nPort ${port}\nBasicAuth me hush\nLogLevel Connect\n` });
    const proxy = await startServer("tinyproxy", ["-d", "-c", "conf"], { port, cwd });
    t.after(proxy.stop);
    const { tls, env } = certificate();
    for (const site of [await serve(t, PAGES), await serve(t, PAGES, tls)]) {
      const through = (login) => ["--proxy", `http://${login}127.0.0.1:${port}`, "--retries", "0"];
      assertFails(await site.spider(through(""), { env }), /407/);
      assert.deepEqual(site.requests, []);
      assert.deepEqual((await site.crawl(through("me:hush@"), { env })).paths, ["/", "/a"]);
      assert.ok(site.requests.every(({ headers }) => !headers["proxy-authorization"]));
    }
    assert.match(proxy.log(), /GET http:\S+\/a .*CONNECT 127/s);
  });

  test("file: walks a folder, or follows links within the start's folder", async () => {
    const folder = scratch(FILES);
    symlinkSync("..", join(folder, "pub/up"));
    const root = `${pathToFileURL(folder)}/`;
    const crawl = async (start) =>
      (await produce("spider", [root + start])).paths.map((path) => path.replace(root, ""));
    assert.deepEqual(await crawl("pub"), LISTED);
    assert.deepEqual(await crawl("pub/index.html"), [LISTED[0], LISTED[2]]);
    assertFails(await produce("spider", [`${root}nothing`]), /no such file/);
  });

  const pyftpdlib = needs("/usr/lib/python3/dist-packages/pyftpdlib", "python3-pyftpdlib");
  async function serveFtp(t, args = []) {
    const [port, folder] = [await freePort(), scratch(FILES)];
    utimesSync(join(folder, LISTED[0]), 1e9, 1e9);
    const command = ["-m", "pyftpdlib", "-i", "127.0.0.1", "-p", String(port), "-d", folder, ...args];
    t.after((await startServer("/usr/bin/python3", command, { port })).stop);
    return `127.0.0.1:${port}`;
  }

  test("ftp: walks a folder, with times, a size limit and a state", pyftpdlib, async (t) => {
    const root = `ftp://${await serveFtp(t)}/`;
    const args = [`${root}pub`, "--state", join(scratch(), "state")];
    const { paths, documents, stderr } = await produce("spider", args);
    assert.deepEqual(
      paths,
      LISTED.map((path) => root + path),
      stderr,
    );
    assert.deepEqual([documents[0]["Last-Mtime"], String(documents[2].body)], ["1000000000", "one"]);
    assert.match(stderr, /missing\.html: no such file/);
    assert.match((await produce("spider", args)).stderr, /3 of them unchanged/);
    assert.match((await produce("spider", [`${root}pub/`, "--max-size", "9"])).stderr, /index\.html: larger than/);
  });

  /** A server with a name in Latin-1. It lists the paths in `forbidden`, but refuses them. */
  async function serveOldFtp(t, forbidden) {
    const tree = { "/": ["caf\xe9.txt", "voil\xc3\xa0", "sub"], "/sub": ["a.txt"] };
    const server = createServer((control) => {
      let [folder, data] = ["/", undefined];
      const say = (line) => control.write(`${line}\r\n`, "latin1");
      const send = async (text) => {
        say("150 Here");
        (await data).end(text, "latin1", () => say("226 Done"));
      };
      control.on("error", () => {}).setEncoding("latin1");
      // The spider hangs up without a goodbye, which may reset the connection.
      const commands = createInterface({ input: control }).on("error", () => {});
      commands.on("line", async (line) => {
        const [, command, argument] = /^(\w+) ?(.*)/s.exec(line);
        const path = argument.replace(/(?<=.)\/$/, "");
        const isOpen = !forbidden.some((name) => path.startsWith(name));
        const isFile = Object.values(tree).flat().includes(basename(path)) && !tree[path];
        const entry = (name) => `${name === "sub" ? "d" : "-"}rw-r--r-- 1 ftp ftp 1 Jan  1  2001 ${name}\r\n`;
        if (command === "EPSV") {
          const listener = createServer().listen(0, "127.0.0.1").unref();
          data = once(listener, "connection").then(([socket]) => listener.close() && socket.on("error", () => {}));
          await once(listener, "listening");
          say(`229 Passive (|||${listener.address().port}|)`);
        } else if (command === "CWD" && tree[path] && isOpen) {
          folder = path;
          say("250 In");
        } else if (command === "LIST") await send(tree[folder].map(entry).join(""));
        else if (command === "RETR" && isFile && isOpen) await send(`word ${path}`);
        else say({ USER: "230 In", TYPE: "200 Fine", PWD: '257 "/"' }[command] ?? "550 Failed");
      });
      say("220 Ready");
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    t.after(() => server.close());
    return `ftp://127.0.0.1:${server.address().port}/`;
  }

  test("ftp: names may be in Latin-1, and what cannot be read stays in the index", async (t) => {
    const forbidden = [];
    const [root, cwd] = [await serveOldFtp(t, forbidden), scratch()];
    const all = ["caf%E9.txt", "sub/a.txt", "voil%C3%A0"].map((path) => root + path);
    async function night(...args) {
      const { stdout, stderr } = await produce("spider", [root, "--retries", "0", ...args], { cwd });
      assert.equal(feed(cwd, stdout, ["--sync"]).status, 0, stderr);
      assert.deepEqual(hits(cwd, "word"), all, stderr);
      return stderr;
    }
    await night("--state", "state");
    assert.deepEqual(hits(cwd, "swishdocpath=café", { format: "%t" }), ["café.txt"]);
    forbidden.push("/sub", "/caf");
    assert.match(await night(), /sub\/: the server does not let it be read/);
    assert.match(await night("--state", "state"), /a\.txt: the server does not let it be read; the last copy stands/);
  });

  test("file: names may be in Latin-1", async () => {
    const folder = scratch();
    writeFileSync(Buffer.from(`${folder}/caf\xe9.txt`, "latin1"), "one");
    const { paths, documents } = await produce("spider", [pathToFileURL(folder).href]);
    assert.deepEqual([paths, String(documents[0].body)], [[`${pathToFileURL(folder)}/caf%E9.txt`], "one"]);
  });

  test("ftp: logs in, and the password stays out of paths and messages", pyftpdlib, async (t) => {
    const host = await serveFtp(t, ["-u", "me", "-P", "hush"]);
    const { paths, stdout, stderr } = await produce("spider", [`ftp://me:hush@${host}/pub/unlinked.txt`, "--verbose"]);
    assert.deepEqual(paths, [`ftp://${host}/pub/unlinked.txt`]);
    assert.doesNotMatch(stdout + stderr, /hush/);
  });
});
