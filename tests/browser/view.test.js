// The page as a whole: its fit, its themes, and `--watch`.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { setTimeout } from "node:timers/promises";
import { COUNT, explore, open, phasekit, press, scratch, shows, write } from "./support.js";

test("all five panes and the controls fit a laptop's screen", async () => {
  const page = await explore("count.z99", COUNT, { viewport: { width: 1280, height: 720 } });
  let edge = 0;
  for (const pane of ["source", "tokens", "tree", "tables", "code"]) {
    const { x, width } = await page.locator(`#${pane}`).boundingBox();
    assert.ok(x >= edge - 1 && width > 120 && x + width <= 1280, pane);
    edge = x + width;
  }
  const { y, height } = await page.locator("#dock").boundingBox();
  assert.ok(y + height <= 721);
});

test("the theme follows the system, and a key switches it", async () => {
  const page = await explore("count.z99", COUNT, { colorScheme: "dark" });
  const red = () => page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]));
  assert.ok((await red()) < 64);
  await press(page, "t");
  assert.ok((await red()) > 192);
});

test("the open page follows `--watch` through a mistake and its mending", { timeout: 120_000 }, async (context) => {
  write("watched.z99", COUNT);
  const watcher = spawn(phasekit, ["explore", "watched.z99", "--watch"], { cwd: scratch, stdio: "ignore" });
  context.after(async () => watcher.kill() && (await once(watcher, "exit")));
  while (!fs.existsSync(path.join(scratch, "watched.html"))) {
    assert.equal(watcher.exitCode, null);
    await setTimeout(50);
  }
  const page = await open("watched.html");
  await page.getByRole("slider").fill("2");
  await shows(page, "#stack .main", ["1", "n"]);

  write("watched.z99", COUNT.replace("n = 1;", "n = ;"));
  await page.getByRole("alert").waitFor();
  write("watched.z99", COUNT.replace("n = 1;", "n = 77;"));
  await page.locator("#source").getByRole("option", { name: "77" }).waitFor();
  await shows(page, "#stack .main", ["77", "n"]);
});
