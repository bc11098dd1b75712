// Drives the page of `sscfa report` in headless Chromium. `.ci/page` runs it.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @import { Page } from "playwright-core" */

const sscfa = resolve(process.env.SSCFA ?? "target/debug/sscfa");
const folder = mkdtempSync(join(tmpdir(), "sscfa-page-"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  // Chromium will not start as root with its sandbox on.
  chromiumSandbox: process.getuid?.() !== 0,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"],
});

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * Reports on the first of some files. The page must log nothing, and fetch nothing.
 * @param {Record<string, string>} files
 * @param {string} options
 * @param {(page: Page) => Promise<void>} drive
 */
async function withReport(files, options, drive, exitCode = 0) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const args = ["report", Object.keys(files)[0], "--out", "page.html", ...options.split(" ")];
  const { status, stderr } = spawnSync(sscfa, args, { cwd: folder, encoding: "utf8" });
  assert.equal(status, exitCode, stderr);

  const url = pathToFileURL(join(folder, "page.html")).href;
  const page = await browser.newPage({ viewport: { width: 1400, height: 800 } });
  /** @type {string[]} */
  const complaints = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(`${error.stack}`));
  page.on("request", (request) => request.url().startsWith(url) || complaints.push(request.url()));
  try {
    await page.goto(url);
    await drive(page);
  } finally {
    await page.close();
    assert.deepEqual(complaints, []);
  }
}

/** @type {(page: Page, selector: string, expected: RegExp) => Promise<void>} */
const shows = async (page, selector, expected) =>
  assert.match((await page.locator(selector).innerText()).replace(/\s+/g, " "), expected);

/** @type {(page: Page, keys: string) => Promise<void>} */
async function press(page, keys) {
  for (const key of keys.split(" ")) await page.keyboard.press(key);
}

/** @type {(page: Page, line: number, text: string) => Promise<void>} */
const choose = (page, line, text) =>
  page.locator(`[data-line="${line}"] a`).getByText(text, { exact: true }).last().click();

const ID = {
  "id.scm": "(let* ((id (lambda (x) x))\n       (a (id 3))\n       (b (id 4)))\n  b)\n",
};

test("what has escaped is listed once, and its procedure says so", () =>
  withReport({ "open.scm": "(define (f x) x)\n(ext f)\n" }, "--analysis auto", async (page) => {
    await shows(page, "#overview", /Escaped, so that unknown can be any of them lambda@1:1 \(f\)/i);
    await page.locator("#overview a").getByText("lambda@1:1").click();
    await shows(page, "#selection", /It has escaped/);
  }));

test("a variable shows its values, and a call its callees as links", () =>
  withReport(ID, "--analysis pdcfa", async (page) => {
    await choose(page, 4, "b");
    await shows(page, "#selection", /^b variable at 3:9 Values 3 4$/);
    await choose(page, 2, "(id");
    await shows(page, "#selection", /call at 2:11 Callees lambda@1:12 \(id\)/);
    await page.locator("#selection .value a").click();
    await shows(page, "#source .chosen", /^\(lambda$/);
    await shows(page, "#selection", /Called at 2:11 \(id 3\) 3:11 \(id 4\)/);
    await page.goBack();
    await page.getByText("call at 2:11").waitFor();
  }));

test("a use leads to the binding that is in scope", () =>
  withReport({ "p.scm": "(let ((x 1))\n  (let ((x 2)) x)\n  x)" }, "-k 0", async (page) => {
    await choose(page, 2, "x");
    await shows(page, "#selection", /Values 2$/);
    await choose(page, 3, "x");
    await shows(page, "#selection", /Values 1$/);
  }));

test("the keyboard reaches the source, links, the graph and the search", () =>
  withReport(ID, "--analysis ssgcfa", async (page) => {
    await press(page, "s ArrowRight");
    await shows(page, "#selection", /^id variable/);
    await press(page, "ArrowDown ArrowRight");
    await shows(page, "#selection", /call at 2:11/);
    await press(page, "Enter Enter");
    await shows(page, "#selection", /procedure at 1:12/);
    await press(page, "g ArrowDown ArrowDown");
    assert.match(`${await page.locator(".node.chosen").textContent()}`, /^a ← \(id 3\)/);
    await press(page, "/ b Enter Escape");
    await shows(page, "#selection", /^b variable at 3:9 Values 4$/);
    await press(page, "Escape ?");
    await shows(page, "#selection", /^Choose a variable/);
    assert.ok(await page.locator("dialog").isVisible());
  }));

test("two analyses show where they differ, one place at a time", () => {
  const program = "(define (id x) x)\n(id #t)\n(define b (id #f))\n(if b (newline) 0)\n";
  return withReport({ "p.scm": program }, "--analysis pdcfa,ssgcfa", async (page) => {
    assert.deepEqual(await page.locator("#source .differs").allTextContents(), ["b", "(newline"]);
    await press(page, "d");
    await shows(page, "#selection", /Values by pdcfa #t #f Values by ssgcfa #f$/);
    await shows(page, "#selection .extra", /^#t$/);
    await page.getByLabel("Next difference").click();
    await shows(page, "#selection", /builtin:newline Callees by ssgcfa Never reached/);

    const style = () =>
      page.locator("#source .chosen").evaluate((e) => getComputedStyle(e).fontStyle);
    assert.equal(await style(), "normal");
    await press(page, "a");
    assert.equal(await style(), "italic");
    await press(page, "D");
    await shows(page, "#overview [aria-current]", /^3:9 b$/);
  });
});

test("edges differ by their lines, and a node shows its store, summary and collected addresses", () => {
  const program = "(define (id x) x)\n(let* ((a (id 3))\n       (b (id 4)))\n  (+ a b))\n";
  return withReport({ "p.scm": program }, "--analysis ssgcfa", async (page) => {
    const lines = await page
      .locator("#canvas .edge")
      .evaluateAll((edges) =>
        edges.map((edge) => getComputedStyle(edge)).map((s) => s.strokeWidth + s.strokeDasharray),
      );
    assert.equal(new Set(lines).size, 3);
    await page.locator(".node", { hasText: "b ← (id 4)" }).click();
    await shows(page, "#selection", /Store a@2:9 3 .*Collected on the way here x@1:13/);
    await shows(page, "#source .chosen", /^\(id$/);
    await press(page, "ArrowDown ArrowDown");
    await shows(page, "#selection", /x@1:13 4 Stack summary reachable-addresses a@2:9/);
  });
});

test("a call shows the summaries that were propagated to it", () => {
  const program = "(define (f)\n  (newline))\n(with-mark privileged (f))\n";
  return withReport({ "p.scm": program }, "--analysis global --summary privilege", async (page) => {
    await choose(page, 2, "(newline");
    await shows(page, "#selection", /On any stack at this place privilege privileged$/);
  });
});

test("findings and notes stand under their lines", () =>
  withReport({ "p.scm": "(mystery)\n(car 5)\n" }, "-k 0", async (page) => {
    await shows(page, '[data-line="1"] + .remark', /mystery.*unknown code/);
    assert.equal(await page.locator("#source .remark").count(), 2);
    await shows(page, '[data-line="2"] + .remark.certain', /car/);
    await press(page, "F");
    await shows(page, "#selection .remark.certain", /car/);
  }));

test("a link leads into an included file", () => {
  const files = { "p.scm": '(include "a b%.scm")\n(f 1)\n', "a b%.scm": "\n(define (f y) y)\n" };
  return withReport(files, "-k 0", async (page) => {
    await choose(page, 2, "(f");
    await page.locator("#selection .value a").click();
    await page.reload();
    await shows(page, "#selection", /^f procedure at a b%.scm:2:1/);
    await shows(page, ".file:has(.chosen) h2", /^a b%.scm$/);
  });
});

test("the program's text is always text", () => {
  const text = "</script><!--<script><b>{{data}}&lt;";
  const program = `; <b>\x1b\u202e😀\n(define (|<b>| s) "😀" s)\n(|<b>| "${text}")`;
  return withReport({ "<b>.scm": program }, "-k 0", async (page) => {
    const lines = await page.locator("[data-line]").allTextContents();
    assert.deepEqual(lines, program.replace("\x1b\u202e", "␛\ufffd").split("\n"));
    await choose(page, 2, "s");
    assert.equal(await page.locator("#selection .value").textContent(), `"${text}"`);
    await page.locator(".node.final").click();
    await shows(page, "#source .chosen", /^s$/);
    assert.equal(await page.locator("b").count(), 0);
  });
});

test("a large program has its call graph, and one procedure at a time", () => {
  const define = (/** @type {number} */ n) => `(define (f${n} x)\n  (+ 1\n     (f${n + 1} x)))\n\n`;
  const program = `${[...Array(2500).keys()].map(define).join("")}(define (f2500 x) x)\n(f0 1)\n`;
  return withReport({ "p.scm": program }, "--analysis global --timeout 600", async (page) => {
    await shows(page, "#left-out", /The first 120 of 2,502 procedures/);
    await press(page, "/ f 2 4 0 0 Enter Escape");
    const top = (await page.locator("#source .chosen").boundingBox())?.y ?? -1;
    assert.ok(top > 0 && top < 800);
    const names = page.locator(".node text:not(.detail)");
    assert.deepEqual(await names.allTextContents(), ["f2400", "f2399", "f2401"]);
    await page.locator(".node", { hasText: "f2401" }).click();
    await press(page, "c");
    await shows(page, "#left-out", /One procedure at a time/);
    await page.locator(".node.outside", { hasText: "f2402" }).click();
    await shows(page, "#selection", /^f2402 procedure at 9609:1/);
  });
});

test("an incomplete result says so first, and claims nothing", () => {
  const drive = async (/** @type {Page} */ page) => {
    await shows(page, "body", /^incomplete: /);
    await choose(page, 4, "b");
    await shows(page, "#selection", /None found so far/);
  };
  return withReport(ID, "--analysis pdcfa --max-configurations 2", drive, 3);
});

test("the theme follows the system until it is switched", () =>
  withReport({ "empty.scm": "" }, "-k 0", async (page) => {
    const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await paper();
    await page.emulateMedia({ colorScheme: "dark" });
    assert.notEqual(await paper(), light);
    await press(page, "s ArrowDown d f c t");
    assert.equal(await paper(), light);
  }));
