import assert from "node:assert/strict";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { launchChromium } from "../support/chromium.js";
import { needs } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { buildIndex, page, serve, TEA_SITE } from "./serving.js";

const MARKUP = `"'><img src=x id=injected>`;
const ESCAPED_MARKUP = MARKUP.replace("<", "&lt;").replace('"', "&quot;");
const UNLINKED = ["javascript:window.ran=1", "JaVa\tScript:window.ran=1", "data:text/html,x"];
const SCRIPTED = '<title>Quiet</title><p>samovar</p><script>document.title = "Ran"</script>';

describe("the page in Chromium", needs("chromium"), () => {
  let browser;
  let server;
  let home;

  before(async () => {
    const folder = scratch({
      "header.html": '<nav id="site-header">Our shop</nav>',
      "footer.html": Buffer.from('<footer id="site-footer">Café open daily</footer>', "latin1"),
      "site.css": "\ufeff:root { --accent: rgb(1, 2, 3) }",
      "root/scripted.html": SCRIPTED,
    });
    const site = buildIndex(TEA_SITE, { config: "PropertyNames author\nIndexName Shop", flags: ["--store-text"] });
    const odd = [
      ...[...UNLINKED, `/${MARKUP}/a.html`].map((path) =>
        page(path, ESCAPED_MARKUP, `odd ${ESCAPED_MARKUP}`, { author: ESCAPED_MARKUP }),
      ),
      { path: join(folder, "root/scripted.html"), body: SCRIPTED },
    ];
    const other = buildIndex(odd, { config: "PropertyNames author\nStoreDescription HTML* <body>" });
    const looks = ["--header", "header.html", "--footer", "footer.html", "--stylesheet", "site.css"];
    const facets = ["--facet", "swishfolder", "--facet", "author"];
    const args = ["-f", site, `other=${other}`, "--base-path", "/find", "--root", "root"];
    server = await serve([...args, ...looks, ...facets], { cwd: folder, env: { ...process.env, TZ: "UTC" } });
    home = `${server.origin}/find/`;
    browser = await launchChromium();
  });

  after(() => Promise.all([browser?.close(), server?.stop()]));

  async function open(context, address, options) {
    const tab = await browser.newPage(options);
    context.after(() => tab.close());
    tab.setDefaultTimeout(90_000);
    await tab.goto(home + address);
    return tab;
  }

  const titles = (tab) => tab.locator(".hit h3").allTextContents();
  const summary = (tab) => tab.locator(".summary h2").textContent();
  const navigate = (tab, action) => Promise.all([tab.waitForEvent("load"), action()]);
  const follow = (tab, name) => navigate(tab, () => tab.getByRole("link", { name }).click());
  const apply = (tab) => navigate(tab, () => tab.getByRole("button", { name: "Apply" }).click());

  test("without JavaScript it searches, pages, sorts and filters", async (context) => {
    const tab = await open(context, "", { javaScriptEnabled: false });
    await tab.getByRole("searchbox").fill("tea");
    await navigate(tab, () => tab.getByRole("button", { name: "Search" }).click());
    assert.equal(await summary(tab), "1–10 of 28 results");
    assert.equal(await tab.locator(".snippet mark").first().textContent(), "tea");
    await follow(tab, "Oldest");
    await follow(tab, "Next");
    assert.equal((await titles(tab))[0], "Recipe 10");
    assert.match(await tab.locator(".details").first().textContent(), /recipes\/10.html 10 Jan 2020 \d+ bytes Shop/);
    await follow(tab, "Kitchen 5");
    assert.deepEqual(await titles(tab), ["Recipe 01", "Recipe 02", "Recipe 03", "Recipe 04", "Recipe 05"]);

    await tab.getByText("Options").click();
    await tab.getByLabel("Changed from").fill("2020-01-02");
    await tab.getByLabel("Changed until").fill("2020-01-03");
    await apply(tab);
    assert.deepEqual(await titles(tab), ["Recipe 02", "Recipe 03"]);
    assert.deepEqual(await titles(await open(context, new URL(tab.url()).search)), ["Recipe 02", "Recipe 03"]);
  });

  test("it narrows by folder, place and index, and widens to any word", async (context) => {
    const tab = await open(context, "?q=tea&index=site");
    await follow(tab, "guides 2");
    await follow(tab, "pots 1");
    assert.deepEqual(await titles(tab), ["Clay"]);
    await follow(tab, /^All/);
    await tab.getByLabel("Search in").selectOption("Titles");
    await apply(tab);
    assert.equal(tab.url(), `${home}?q=tea&index=site&in=title`);
    assert.deepEqual(await titles(tab), ["Green tea"]);
    await tab.getByLabel("Shop").uncheck();
    await tab.getByLabel("other").check();
    await apply(tab);
    await follow(tab, "Search again without the filters");
    assert.equal(await summary(tab), "1–10 of 28 results");

    await tab.goto(`${home}?q=pots&in=path`);
    assert.deepEqual(await titles(tab), ["Clay"]);
    await tab.goto(`${home}?q=clay+cooler`);
    assert.match(await tab.getByRole("status").textContent(), /Nothing matches.*some of the words/s);
    assert.equal(await summary(tab), "2 results");
    await tab.goto(`${home}?q=tea&page=99`);
    assert.equal(await summary(tab), "21–28 of 28 results");
  });

  test("the keyboard alone completes a word and reaches a result", async (context) => {
    const tab = await open(context, "");
    await tab.locator("[role=combobox]:focus").waitFor();
    await tab.keyboard.type("clay tea");
    await tab.getByRole("option", { name: "clay teapot" }).waitFor();
    await tab.keyboard.press("Escape");
    assert.equal(await tab.getByRole("listbox").count(), 0);
    await tab.keyboard.type("p");
    await tab.getByRole("option", { name: "clay teapot" }).waitFor();
    await tab.keyboard.press("ArrowDown");
    assert.equal(await tab.locator("[name=q]").getAttribute("aria-activedescendant"), "completion-0");
    await navigate(tab, () => tab.keyboard.press("Enter"));
    assert.equal(tab.url(), `${home}?q=clay+teapot`);
    for (const key of ["Tab", "Enter", "Tab"]) await tab.keyboard.press(key);
    assert.equal(await tab.locator(":focus").getAttribute("href"), "https://tea.test/guides/pots/clay.html");
  });

  test("a misspelling and bad syntax each offer a way on", async (context) => {
    const tab = await open(context, "?q=teapott");
    await follow(tab, "teapot");
    assert.equal(await summary(tab), "2 results");
    assert.equal((await tab.goto(`${home}?q=(clay+teapot`)).status(), 400);
    assert.equal(
      await tab
        .locator(".pointer")
        .textContent()
        .then((shown) => shown.trim()),
      "(clay teapot",
    );
    await follow(tab, "Search for it as plain words");
    assert.deepEqual(await titles(tab), ["Clay"]);
    await tab.getByRole("combobox", { name: "Search for" }).fill("+teapot -clay");
    await apply(tab);
    assert.deepEqual(await titles(tab), ["About"]);
    await tab.getByLabel("Operators").selectOption("and, or, not");
    await apply(tab);
    assert.deepEqual(await titles(tab), ["Clay"]);
  });

  test("titles, snippets, paths, facets and queries stay text", async (context) => {
    const tab = await open(context, "?q=odd");
    assert.deepEqual(await titles(tab), Array(4).fill(MARKUP));
    assert.ok((await tab.locator(".snippet").first().textContent()).includes(MARKUP));
    const links = await tab.locator(".hit a").evaluateAll((anchors) => anchors.map(({ origin }) => origin));
    assert.deepEqual(links, [server.origin]);
    for (const name of ["", "q", "from", "index", "folder", "is.author", "sort"]) {
      const response = await tab.goto(`${home}?${new URLSearchParams({ q: "odd or tea", [name]: MARKUP })}`);
      assert.match(response.headers()["content-security-policy"], /^default-src 'none'; script-src 'self'; /);
      assert.equal(await tab.locator("#injected").count(), 0, name);
    }
  });

  test("a document from the root shows, and runs no script", async (context) => {
    const tab = await open(context, "?q=samovar");
    await follow(tab, "Quiet");
    assert.equal(tab.url(), `${home}files/scripted.html`);
    assert.equal(await tab.title(), "Quiet");
    assert.equal(await tab.evaluate(() => window.origin), "null");
  });

  test("it wears the site's look, fits a phone, and loads cleanly from its own base path", async (context) => {
    const tab = await open(context, "", { viewport: { width: 320, height: 640 }, colorScheme: "dark" });
    const strays = [];
    tab.on(
      "request",
      (request) => /^data:/.test(request.url()) || request.url().startsWith(home) || strays.push(request.url()),
    );
    tab.on("console", (message) => strays.push(message.text()));
    await tab.goto(`${home}?q=tea&match=any&page=2`);
    assert.deepEqual(await tab.locator("#site-header, #site-footer").allTextContents(), [
      "Our shop",
      "Café open daily",
    ]);
    const style = (selector, name) => tab.$eval(selector, (element, key) => getComputedStyle(element)[key], name);
    assert.equal(await style(".hit a", "color"), "rgb(1, 2, 3)");
    assert.equal(await style("body", "backgroundColor"), "rgb(21, 24, 27)");
    assert.equal(await tab.evaluate(() => document.documentElement.scrollWidth), 320);
    assert.deepEqual(strays, []);
  });
});
