// Makes explorer pages with the debug binary, and opens them in headless Chromium.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, afterEach, before } from "node:test";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { chromium } from "playwright-core";

export const project = path.resolve(import.meta.dirname, "../..");
export const phasekit = path.resolve(project, process.env.CARGO_TARGET_DIR ?? "target", "debug/phasekit");
export const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "phasekit-"));

let browser;
const complaints = [];

before(async () => {
  browser = await chromium.launch({ executablePath: findChromium() });
});

afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(complaints.splice(0), []);
});

after(async () => {
  await browser?.close();
  fs.rmSync(scratch, { recursive: true });
});

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const folders = process.env.PATH.split(path.delimiter);
  const candidates = folders.flatMap((folder) => names.map((name) => path.join(folder, name)));
  const found = process.env.CHROMIUM ?? candidates.find(fs.existsSync);
  assert.ok(found, "these tests need Chromium on the PATH, or its path in CHROMIUM");
  return found;
}

export function write(name, text) {
  fs.writeFileSync(path.join(scratch, name), text);
}

/** Writes the program `name`, and opens its page. */
export async function explore(name, text, { status = 0, flags = [], ...view } = {}) {
  write(name, text);
  const ran = spawnSync(phasekit, ["explore", name, "-o", "page.html", ...flags], { cwd: scratch, encoding: "utf8" });
  assert.equal(ran.status, status, ran.stderr ?? ran.error);
  return open("page.html", view);
}

/** A script error, a dialog or a request for anything but a file fails the test. */
export async function open(name, view = {}) {
  const context = await browser.newContext({ viewport: { width: 1920, height: 1080 }, offline: true, ...view });
  const page = await context.newPage();
  page.setDefaultTimeout(10_000);
  page.on("pageerror", (error) => complaints.push(error.stack));
  page.on("dialog", (dialog) => complaints.push(`a dialog: ${dialog.message()}`) && dialog.dismiss());
  page.on("request", (request) => /^(file|data):/.test(request.url()) || complaints.push(request.url()));
  await page.goto(pathToFileURL(path.join(scratch, name)).href);
  return page;
}

/** Waits until the elements that `selector` finds have these texts. */
export async function shows(page, selector, expected) {
  const read = async () => (await page.locator(selector).allTextContents()).map((text) => text.trim());
  for (let tries = 0; tries < 80 && !isDeepStrictEqual(await read(), expected); tries++) await setTimeout(100);
  assert.deepEqual(await read(), expected, selector);
}

export async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/** Prints 1 and 2. Its RPN is `n 1 = n write n n 1 + = n 3 < l1 JF l0 Jump`. */
export const COUNT = `program count
var n: int;
begin
  n = 1;
  repeat
    write(n);
    n = n + 1;
  until n < 3;
end.
`;
