// The page of `phasekit grammar`.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { open, phasekit, scratch, shows, write } from "./support.js";

/** A4 less Chromium's margins, in pixels. */
const PAPER = { viewport: { width: 718, height: 1040 } };
const PHONE = { viewport: { width: 360, height: 740 } };
const SUMS = "%%\ne: e '+' e | '-' e | e '-' e | 'n' ;\n";

function pageOf(words, { status = 0, ...view } = {}) {
  const ran = spawnSync(phasekit, ["grammar", "-o", "page.html", ...words], { cwd: scratch, encoding: "utf8" });
  assert.equal(ran.status, status, ran.stderr);
  return open("page.html", view);
}

/** Runs a command in a shell, and gives what it printed. */
function paste(command) {
  const env = { ...process.env, PATH: path.dirname(phasekit) + path.delimiter + process.env.PATH };
  const ran = spawnSync(command, { cwd: scratch, encoding: "utf8", shell: true, env });
  assert.equal(ran.status, 0, `${command}\n${ran.stderr}`);
  return ran.stdout;
}

async function pasteCommands(page) {
  const commands = await page.locator("#commands td code").allTextContents();
  assert.ok(commands.length >= 8);
  return commands.map(paste).join("");
}

/** The filled cells of the grids that can be seen, each as its row, column and entry. */
function cellsInSight(page) {
  return page.locator("#table .grid:visible td:not(:empty)").evaluateAll((cells) =>
    cells.map((cell) => {
      const heading = cell.closest("table").rows[0].cells[cell.cellIndex];
      return [cell.parentElement.cells[0], heading, cell].map((it) => it.textContent).join(" ");
    }),
  );
}

/** The cells, pictures and texts that reach past the right edge. */
function cutOff(page) {
  return page.locator("main :is(th, td, svg.picture, pre, p):visible").evaluateAll((parts) => {
    const isCut = (part) => part.getBoundingClientRect().right > document.documentElement.clientWidth + 1;
    return parts.filter(isCut).map((part) => part.textContent.slice(0, 40));
  });
}

test("each command runs when pasted, whatever the file is called", async () => {
  for (const name of ["sums.y", "-my <b> & $HOME's `сума`.y"]) {
    write(name, SUMS);
    const page = await pageOf(["--", name]);
    assert.equal(await page.locator("main b").count(), 0);
    assert.match(await pasteCommands(page), /\\begin\{(tabular|longtable)\}/);
    assert.match(fs.readFileSync(path.join(scratch, "slr1.html"), "utf8"), /The SLR\(1\) table<\/h2>/);
    for (const made of ["slr1.html", "automaton.svg", "rules.svg"]) fs.rmSync(path.join(scratch, made));
  }
});

test("the classes cite no state, and a sign's cure has `%prec`", async () => {
  write("sums.y", SUMS);
  const page = await pageOf(["sums.y", "--table", "lr1"]);
  assert.doesNotMatch(await page.locator("#classes").innerText(), /state \d/);
  const pasted = await page.locator("#conflicts .notice code").allTextContents();
  for (const code of ["%left '+'", "%right UMINUS", "%prec UMINUS"]) assert.ok(pasted.includes(code), code);
});

test("the way back of a loop reads in the direction of travel", async () => {
  for (const list of ["list 'a' 'b' 'c' 'x'", "'x' 'a' 'b' 'c' list"]) {
    write("list.y", `%%\nlist: 'x' | ${list} ;\n`);
    const page = await pageOf(["list.y"]);
    const left = async (name) => (await page.locator("#rule-1 text", { hasText: name }).boundingBox()).x;
    const [a, b, c] = await Promise.all(["a", "b", "c"].map(left));
    assert.ok(a > b && b > c, list);
  }
});

for (const table of ["lalr1", "ll1"]) {
  test(`a wide ${table} table is printed with every cell, and nothing is cut off`, async () => {
    const page = await pageOf(["z99", "--table", table], PAPER);
    const onScreen = await cellsInSight(page);
    assert.ok(onScreen.length > 50);
    await page.emulateMedia({ media: "print" });
    assert.deepEqual((await cellsInSight(page)).sort(), onScreen.sort());
    assert.deepEqual(await cutOff(page), []);
  });
}

test("on a phone the tables scroll, and the page does not", async () => {
  const page = await pageOf(["z99"], PHONE);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});

test("a trace has its moves, its derivation and a drawing of its tree", async () => {
  write("list.y", "%%\nlist: list '<' 'b' | 'b' ;\n");
  const page = await pageOf(["list.y", "--table", "slr1", "--parse", "b<b"], PAPER);
  await shows(page, "#trace .notice.good", ["The SLR(1) table accepts the sentence."]);
  const actions = await page.locator("#trace td:last-child").allTextContents();
  assert.deepEqual(actions.map((action) => action.split(" ")[0]), ["shift", "reduce", "shift", "shift", "reduce", "accept"]);
  await shows(page, "#trace pre", ["list\n⇒ list '<' 'b'\n⇒ 'b' '<' 'b'"]);
  assert.deepEqual((await page.locator("#trace svg text").allTextContents()).sort(), ["'<'", "'b'", "'b'", "list", "list"]);

  const long = await pageOf(["list.y", "--parse", "b" + "<b".repeat(40)], PAPER);
  await long.emulateMedia({ media: "print" });
  assert.deepEqual(await cutOff(long), []);
});

test("a rejected sentence has its place, and no tree", async () => {
  write("sums.y", SUMS);
  const page = await pageOf(["sums.y", "--parse", "n + <b>"], { status: 1 });
  assert.match(await page.locator("#trace .notice.bad").innerText(), /rejects.*token 3, </);
  assert.equal(await page.locator("#trace svg, main b").count(), 0);
});

test("the operator relations are a grid that marks its conflicts", async () => {
  write("sums.y", "%%\ne: e '+' e | 'n' ;\n");
  const page = await pageOf(["sums.y", "--table", "operator"]);
  assert.ok((await cellsInSight(page)).includes("'n' '+' >"));
  await shows(page, "#table td.bad", ["</>"]);
  await shows(page, "#edges th", ["rule", "LEADING", "TRAILING"]);
  assert.equal(await page.locator("#conflicts").count(), 0);
  await pasteCommands(page);
});

test("a wrong answer is named", async () => {
  write("sums.y", SUMS);
  write("answers.txt", "FIRST(e) = { n }\n");
  const page = await pageOf(["sums.y", "--check", "answers.txt"], { status: 1 });
  assert.match(await page.locator("#answers").innerText(), /answers\.txt:1: .*'-'/);
});

test("the offered command makes the grammar LL(1), and its page has the steps", async () => {
  write("my list.y", "%%\nlist: list '<' 'b' | 'b' ;\n");
  const command = await (await pageOf(["my list.y"])).locator("#cure pre").innerText();
  paste(`${command} -o cured.html`);
  const page = await open("cured.html");
  assert.match(await page.locator("#transformations").innerText(), /Step 1, left-recursion[^]*The new grammar\s+list -> 'b' list'/);
  assert.ok((await page.locator("#transformations p code").count()) > 0);
  assert.match(await page.locator("#classes tr").first().innerText(), /LL\(1\)\s+yes/);
  assert.equal(await page.locator("#cure").count(), 0);
  assert.match(await pasteCommands(page), /left-recursion/);
});

test("a comparison has the sentence that only one grammar has", async () => {
  write("one.y", "%%\ns: 'a' | 'a' s ;\n");
  write("other.y", "%%\ns: 'a' | 'a' 'a' ;\n");
  const page = await pageOf(["one.y", "--equal", "other.y"], { status: 1 });
  await shows(page, "#comparison pre", ["'a' 'a' 'a'"]);
});

test("a textbook's grammar has its reading, its doubts, and commands that read it alike", async () => {
  write("hw.txt", "S -> a { b } | E\nE -> E + E | id\n");
  const page = await pageOf(["hw.txt", "--start", "E"]);
  const opening = page.locator("main section").first();
  assert.match(await opening.innerText(), /read as BNF/);
  assert.match(await opening.locator(".notice.mixed").first().innerText(), /^Line 1: /);
  assert.doesNotMatch(await page.locator("#conflicts").innerText(), /%left/);
  assert.match(await pasteCommands(page), /starts at E/);
});
