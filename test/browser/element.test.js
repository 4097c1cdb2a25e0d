import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { serve } from "../server/serving.js";
import { launchChromium } from "../support/chromium.js";
import { needs, swishStream } from "../support/programs.js";
import { scratch } from "../support/scratch.js";
import { staticHost } from "./static-host.js";

const MARKUP = "<img src=x id=injected>";
const html = (title, body, author = "Bar") =>
  `<!doctype html><html lang="en"><title>${title}</title><meta name="author" content="${author}"><body>${body}`;

const SITE = {
  ...Object.fromEntries(
    Array.from({ length: 14 }, (_, n) => [`public/recipes/${n}.html`, html(`Recipe ${n}`, "<p>Brew the tea.")]),
  ),
  "public/guides/pots & pans #1.html": html(
    "Pots",
    '<meta name="made" content="2024-03-05T12:00:00Z"><h1>Pots</h1><p>They hold tea.<h2 id="care">Caring for clay</h2><p>Never scrub a samovar with soap.',
    "Kitchen",
  ),
  "public/kanne.html": '<html lang="de"><title>Kanne</title><p>Soap',
  "public/odd.html": html(MARKUP.replace("<", "&lt;"), `<p>Oddity ${MARKUP.replace("<", "&lt;")}`),
  conf: "Preset site\nPropertyNames author\nPropertyNamesDate made\n",
};

/** Each makes the site searchable, and gives the address that the element takes as `src`. */
const SOURCES = {
  async export(cwd) {
    assert.equal(swishStream(["export", "-f", "site.index", "--to", "public/search"], { cwd }).status, 0);
    return { src: "/search/" };
  },
  async serve(cwd) {
    const server = await serve(["-f", "site.index", "--root", "public", "--cors", "*"], { cwd });
    return { src: `${server.origin}/`, allowed: server.origin, stop: server.stop };
  },
};

for (const [name, start] of Object.entries(SOURCES)) {
  describe(`<swish-search> over ${name}, in Chromium`, needs("chromium"), () => {
    const cwd = scratch(SITE);
    let browser;
    let source;
    let host;

    before(async () => {
      assert.equal(swishStream(["-c", "conf", "-i", "public", "-f", "site.index"], { cwd }).status, 0);
      source = await start(cwd);
      const sources = `'self' ${source.allowed ?? ""}`;
      const policy = `default-src 'none'; script-src ${sources}; connect-src ${sources}; require-trusted-types-for 'script'`;
      host = await staticHost(join(cwd, "public"), { "Content-Security-Policy": policy });
      browser = await launchChromium();
    });

    after(() => Promise.all([browser?.close(), source?.stop?.(), host?.stop()]));

    async function open(context, { attributes = "", lang = "en", address = "", ...options } = {}) {
      const page = `<!doctype html><html lang="${lang}"><meta name="viewport" content="width=device-width">
        <script type="module" src="${source.src}swish-search.js"></script>
        <swish-search src="${source.src}" ${attributes}></swish-search><button>After</button>`;
      writeFileSync(join(cwd, "public/find.html"), page);
      const tab = await browser.newPage({ timezoneId: "UTC", ...options });
      const complaints = [];
      tab.on("pageerror", (error) => complaints.push(error.message));
      tab.on("console", (message) => /Policy|Trusted/.test(message.text()) && complaints.push(message.text()));
      context.after(async () => {
        await tab.close();
        assert.deepEqual(complaints, []);
      });
      tab.setDefaultTimeout(60_000);
      await tab.goto(`${host.origin}/find.html${address}`);
      return tab;
    }

    const says = (tab, text) => tab.getByRole("status").filter({ hasText: text }).waitFor();
    const focused = (tab) => tab.evaluate(() => document.activeElement.shadowRoot?.activeElement.outerHTML);

    test("results come as one types, and link to the best section", async (context) => {
      const tab = await open(context);
      await tab.getByRole("searchbox", { name: "Search" }).pressSequentially("samov");
      await says(tab, /^1 result$/);
      assert.equal(await tab.locator("mark").textContent(), "samovar");
      assert.equal(await tab.getByRole("link").textContent(), "PotsCaring for clay");
      await Promise.all([tab.waitForURL(/#care$/), tab.getByRole("link").click()]);
      assert.equal(await tab.title(), "Pots");
    });

    test("the keyboard reaches every hit, the next ones, and the facets", async (context) => {
      const tab = await open(context, { attributes: 'facets="swishfolder author"' });
      await tab.getByRole("searchbox").fill("tea");
      await says(tab, "15 results");
      for (let step = 0; step < 11; step++) await tab.keyboard.press("ArrowDown");
      assert.match(await focused(tab), /More results/);
      await tab.keyboard.press("Enter");
      await tab.getByRole("listitem").nth(14).waitFor();
      assert.equal(new Set(await tab.getByRole("link").allTextContents()).size, 15);
      assert.equal(
        await focused(tab),
        await tab
          .getByRole("link")
          .nth(10)
          .evaluate((link) => link.outerHTML),
      );

      await tab.getByRole("group", { name: "author" }).getByRole("button", { name: "Bar 14" }).press("Enter");
      await says(tab, "14 results");
      assert.match(await focused(tab), /aria-pressed="true"/);
      await tab.keyboard.press("Enter");
      await says(tab, "15 results");
      await tab.getByRole("group", { name: "Folder" }).getByRole("button", { name: "guides 1" }).click();
      await says(tab, /^1 result$/);

      await tab.keyboard.press("Escape");
      await tab.keyboard.press("Escape");
      assert.equal(await tab.getByRole("searchbox").inputValue(), "");
      assert.equal(await tab.getByRole("listitem").count(), 0);
    });

    test("a document's text and a query stay text", async (context) => {
      const tab = await open(context, { attributes: 'param="q"', address: "?q=oddity" });
      await says(tab, "1 result");
      assert.equal(await tab.getByRole("link").textContent(), MARKUP);
      assert.equal(await tab.locator(".snippet").textContent(), `Oddity ${MARKUP}`);
      await tab.getByRole("searchbox").fill("<zzzz>");
      await says(tab, "Nothing matches “<zzzz>”");
      assert.equal(await tab.locator("img, zzzz").count(), 0);
      assert.equal(new URL(tab.url()).searchParams.get("q"), "<zzzz>");
    });

    test("a heading is shown once, a typo is named, and a date is a day", async (context) => {
      const tab = await open(context, { attributes: 'facets="made swishlanguage" messages="{oops"' });
      const box = tab.getByRole("searchbox", { name: "Search" });
      await box.fill("caring");
      await says(tab, /^1 result$/);
      assert.equal(await tab.locator(".section mark").textContent(), "Caring");
      assert.equal((await tab.locator(".snippet").textContent()).trim(), "Never scrub a samovar with soap.");
      await box.fill("soap");
      await tab.getByRole("group", { name: "Language" }).getByRole("button", { name: "German 1" }).waitFor();
      await box.fill("samovra");
      await says(tab, "Showing results for samovar");
      await box.fill("tea");
      await tab.getByRole("button", { name: "5 Mar 2024 1" }).click();
      await says(tab, /^1 result$/);
      assert.equal(await tab.getByRole("button", { pressed: true }).textContent(), "5 Mar 2024 1");
    });

    test("the dropdown of a narrow box stays in the window, wherever the box stands", async (context) => {
      const tab = await open(context, { attributes: "dropdown", viewport: { width: 700, height: 500 } });
      await tab.getByRole("searchbox").fill("tea");
      await says(tab, "15 results");
      for (const dir of ["ltr", "rtl"]) {
        for (const margin of ["0 auto 0 0", "0 auto", "0 0 0 auto"]) {
          await tab.locator("swish-search").evaluate(
            (box, look) => {
              box.dir = look.dir;
              Object.assign(box.style, { width: "10em", margin: look.margin });
            },
            { dir, margin },
          );
          await tab.getByRole("searchbox").click();
          const { x, width } = await tab.locator(".panel").boundingBox();
          assert.ok(x >= 0 && width > 400 && x + width <= 700, `${dir} ${margin}`);
        }
      }
    });

    test("it follows the page's language and the visitor's dark mode, and fits a phone", async (context) => {
      const phone = { viewport: { width: 320, height: 600 }, colorScheme: "dark", isMobile: true };
      const tab = await open(context, { lang: "de-CH", attributes: "dropdown", ...phone });
      const box = tab.getByRole("searchbox", { name: "Suche" });
      await box.fill("tea");
      await says(tab, /^15 (Ergebnisse|Treffer)$/);
      assert.equal(await box.evaluate((input) => getComputedStyle(input).backgroundColor), "rgb(29, 33, 38)");
      assert.ok(await tab.evaluate(() => document.documentElement.scrollWidth <= 320));
      await tab.getByRole("button", { name: "After" }).focus();
      await tab.getByRole("list").waitFor({ state: "hidden" });
    });
  });
}
