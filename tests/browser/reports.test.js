// The pages of `phasekit grade --html`: the class overview, and a student's own.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { open, phasekit, press, scratch, shows, write } from "./support.js";

const LONG_NAME = "Wolfeschlegelsteinhausenbergerdorff".repeat(3);
const LONG_CASE = "a_case_with_a_very_long_name_that_has_no_place_to_break_it_anywhere";
const PHONE = { viewport: { width: 360, height: 740 } };

const CASES = {
  minus: ["n = 9 - 5 - 1;", "n 9 5 - 1 - ="],
  [LONG_CASE]: [`n = 1 + 2 * 3; ${"n = 1000000; ".repeat(12)}`, `n 1 2 3 * + = ${"n 1000000 = ".repeat(12)}`],
  "hidden/giraffe": ["n = 424242 - 7;", "n 424242 7 - ="],
};
const RIGHT_GROUPING = { minus: "n 9 5 1 - - =" };
/** Each student's answers, where they are not the right ones. */
const CLASS = {
  Zoe: {},
  Émile: RIGHT_GROUPING,
  Emma: RIGHT_GROUPING,
  Яна: { "hidden/giraffe": "n 7 424242 - =" },
  Євген: { ...RIGHT_GROUPING, [LONG_CASE]: "n 1 2 + 3 * =" },
  "adam & <b>": { minus: "?", [LONG_CASE]: "?", "hidden/giraffe": "?" },
  [LONG_NAME]: { [LONG_CASE]: `n 1 2 + 3 * = ${"n 1000000 = ".repeat(12)}` },
  Unsure: {},
};

function put(name, text) {
  fs.mkdirSync(path.dirname(path.join(scratch, name)), { recursive: true });
  write(name, text);
}

for (const [name, [statements, right]] of Object.entries(CASES)) {
  put(`lab/${name}.z99`, `program p var n: int;\nbegin\n${statements}\nend.\n`);
  for (const [student, answers] of Object.entries(CLASS)) {
    put(`class/${student}/${path.basename(name)}.postfix`, answers[name] ?? right);
  }
}
put("class/Unsure/old/minus.postfix", RIGHT_GROUPING.minus);
put(`class/${LONG_NAME}/${LONG_CASE}.postfix.txt`, "");
put("class/Stranger/minus.postfix", "");
const enrolled = [...Object.keys(CLASS), "Missing"];
const ids = [9, 10, 70, 100, 2, 31, 4, 55, 6];
put("roster.csv", `name,id,email\n${enrolled.map((name, place) => `${name},${ids[place]},s${place}@school.example`).join("\n")}`);
const command = "grade lab --class class --roster roster.csv --phases rpn --html pages";
const graded = spawnSync(phasekit, command.split(" "), { cwd: scratch, encoding: "utf8" });
assert.match(graded.stderr, /`Unsure` is unmarked/);

const NAMES = "#students tbody th";
const heading = (page, name) => page.locator("#students thead th", { hasText: name });
const rowOf = (page, name) => page.locator("#students tbody tr", { has: page.getByRole("link", { name, exact: true }) });
const numbers = async (cells) => (await cells.allTextContents()).map(parseFloat);

async function pageOf(name, view) {
  const page = await open("pages/index.html", view);
  await rowOf(page, name).getByRole("link").click();
  await shows(page, "h1", [name]);
  return page;
}

test("names sort as a dictionary has them, both ways, by the keyboard", async () => {
  const page = await open("pages/index.html");
  const sorted = ["adam & <b>", "Émile", "Emma", "Stranger", "Unsure", LONG_NAME, "Zoe", "Євген", "Яна"];
  await heading(page, "Student").getByRole("button").focus();
  await press(page, "Enter");
  await shows(page, NAMES, sorted);
  await shows(page, "#students [aria-sort=ascending]", ["Student"]);
  await press(page, "Space");
  await shows(page, NAMES, sorted.toReversed());
  await shows(page, "#students [aria-sort=descending]", ["Student"]);
});

test("scores sort as numbers, and the unmarked come last both ways", async () => {
  const page = await open("pages/index.html");
  for (const column of ["rpn", "Score"]) {
    for (const direction of [1, -1]) {
      await heading(page, column).click();
      const scores = await numbers(page.locator("#students td.number strong"));
      assert.deepEqual(scores, scores.toSorted((one, other) => direction * (one - other)));
      assert.equal(scores.at(direction > 0 ? -1 : 0), 100);
      assert.deepEqual((await page.locator(NAMES).allTextContents()).slice(-2), ["Unsure", "Stranger"]);
      assert.equal(await page.locator("#students [aria-sort]").count(), 1);
    }
  }
});

test("the overview shows the roster's ids, who handed in nothing and who is not in it", async () => {
  const page = await open("pages/index.html");
  await page.getByRole("button", { name: "Id", exact: true }).click();
  await shows(page, "#students .id", ["2", "4", "9", "10", "31", "55", "70", "100", ""]);
  await shows(page, "#absent li", ["Missing 6 s8@school.example"]);
  assert.match(await rowOf(page, "Stranger").innerText(), /unmarked[^]*the roster has nobody/);
  assert.match(await rowOf(page, "Émile").innerText(), /identical to Emma/);
});

test("each student has a main reason, by which the class sorts", async () => {
  const page = await open("pages/index.html");
  assert.match(await rowOf(page, "Émile").innerText(), /rpn: Wrong associativity costs [\d.]+\s+.*must group to the left \(minus\)/);
  await heading(page, "Main reason").click();
  const reasons = await page.locator("#students .remark strong").allTextContents();
  assert.equal(reasons.length, 6);
  assert.deepEqual(reasons, reasons.toSorted());
});

test("skills stand worst first, each with those who lack it", async () => {
  const page = await open("pages/index.html");
  const costs = await numbers(page.locator("#skills tbody td:nth-child(4)"));
  assert.ok(costs.length > 1);
  assert.deepEqual(costs, costs.toSorted((one, other) => other - one));
  const skill = page.locator("#skills tbody tr", { hasText: "order of operands" });
  await skill.locator("summary").click();
  const lacking = await skill.getByRole("link").allTextContents();
  assert.ok(lacking.includes("Émile") && !lacking.includes("Zoe") && !lacking.includes("Unsure"), lacking.join());
  assert.equal(await skill.locator("td").nth(1).textContent(), `${lacking.length} of 7`);
  assert.equal(await page.locator("#skills summary", { hasText: "no mistake" }).count(), 0);
});

test("with no script the overview is whole, and offers no sorting", async () => {
  const page = await open("pages/index.html", { javaScriptEnabled: false });
  assert.equal(await page.locator(NAMES).count(), 9);
  assert.equal(await page.getByRole("button").count(), 0);
  await page.locator("#skills summary").first().click();
  assert.ok(await page.locator("#skills a").first().isVisible());
});

for (const colorScheme of ["light", "dark"]) {
  test(`nothing on a student's page is wider than a phone, in ${colorScheme}`, async () => {
    for (const name of [LONG_NAME, "Євген", "Unsure"]) {
      const page = await pageOf(name, { ...PHONE, colorScheme });
      const tooWide = await page.evaluate(() => {
        document.querySelectorAll("details").forEach((details) => (details.open = true));
        const sticksOut = (element) => element.getBoundingClientRect().right > 360 || element.scrollWidth > element.clientWidth + 1;
        return [...document.querySelectorAll("html, body *")].filter(sticksOut).map((element) => element.className || element.tagName);
      });
      assert.deepEqual(tooWide, [], name);
    }
  });
}

test("on a phone the overview's tables scroll, and the page does not", async () => {
  const page = await open("pages/index.html", PHONE);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});

test("a student's page names their main reason, and no classmate or hidden case", async () => {
  const page = await pageOf("Яна");
  assert.match(await page.locator("#reason").innerText(), /Swapped operands/);
  for (const name of ["Яна", "Zoe", "Émile"]) {
    const html = await (await pageOf(name)).content();
    const secrets = ["giraffe", "identical", "424242", "@school", ...Object.keys(CLASS).filter((other) => other !== name)];
    assert.deepEqual(secrets.filter((secret) => html.includes(secret)), []);
  }
});
