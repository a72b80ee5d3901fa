// Pointing at anything lights up what it came from and what it became.

import assert from "node:assert/strict";
import test from "node:test";
import { COUNT, explore, press, shows } from "./support.js";

test("a word of the source lights up its token, its leaf and its RPN", async () => {
  const page = await explore("count.z99", COUNT);
  await page.locator("#source").getByRole("option", { name: "3" }).hover();
  await shows(page, "#tokens .lit .aside", ["IntNum"]);
  await shows(page, "#tree .lit .main", ["3"]);
  await shows(page, "#tables .lit > :first-child", ["3"]);
  await shows(page, "#code .lit .gutter", ["11"]);
  await page.locator("h1").hover();
  await shows(page, "#panes .lit", []);
});

test("a word of RPN leads back to the source", async () => {
  const page = await explore("count.z99", COUNT);
  await page.locator("#code-8").hover();
  await shows(page, "#source [data-line='7'] .lit", ["+"]);
  await shows(page, "#tokens .lit .aside", ["Plus"]);
});

test("a keyword with no word of its own leads to the jumps of its statement", async () => {
  const page = await explore("if.pas", "begin if eof then writeln end.");
  await page.locator("#source").getByRole("option", { name: "then" }).hover();
  await shows(page, "#code .lit:not(.place) .main", ["l0", "JF"]);
});

test("a node lights up all its tokens and all its code, and stays when pinned", async () => {
  const page = await explore("count.z99", COUNT);
  await page.getByRole("treeitem", { name: "assign", exact: true }).last().click();
  await page.locator("#code-0").hover();
  await shows(page, "#source .lit", ["n", "=", "n", "+", "1"]);
  await shows(page, "#code .lit .main", ["n", "n", "1", "+", "="]);
  await press(page, "Escape");
  await shows(page, "#panes .lit", []);
});

test("a row of a table lights up the uses of its own variable, not of one that shadows it", async () => {
  const page = await explore("shadow.ls", "{ int a; a := 1;\n{ int a; a := 2 };\nwrite a }");
  await page.locator("#tables").getByRole("option").first().hover();
  await shows(page, "#source [data-line='3'] .lit", ["a"]);
  await shows(page, "#source [data-line='2'] .lit", []);
});

test("the keyboard alone can point", async () => {
  const page = await explore("count.z99", COUNT);
  await page.locator("#code-list").focus();
  await press(page, "ArrowDown");
  await shows(page, "#source [data-line='4'] .lit", ["1"]);
});

test("each jump is drawn from its own row to that of its label", async () => {
  const page = await explore("count.z99", COUNT);
  const middle = async (selector) => {
    const { y, height } = await page.locator(selector).boundingBox();
    return y + height / 2;
  };
  const arrow = await page.locator(".jump[data-from='16']").boundingBox();
  assert.ok(Math.abs(arrow.y - (await middle("#label-3"))) < 10);
  assert.ok(Math.abs(arrow.y + arrow.height - (await middle("#code-16"))) < 10);
  assert.equal(await page.locator(".jump").count(), 2);
});

test("the tree folds, and hides or shows its single-child chains", async () => {
  const page = await explore("count.z99", COUNT);
  const terms = page.getByRole("treeitem", { name: "term" });
  assert.equal(await terms.count(), 0);
  await page.getByRole("button", { name: "Hide chains" }).click();
  await terms.first().waitFor();
  await page.getByRole("treeitem").first().locator(".twisty").click();
  await shows(page, "#tree [role=treeitem] .main", ["program"]);
});
