// A subject or a step goes in; what it came from and what it became, at every stage, comes out.

import { code, program, tableRows, tokens } from "./data.js";
import { Outline } from "./outline.js";
import { parseHistory } from "./parse-history.js";
import { runHistory } from "./run-history.js";
import { state } from "./state.js";

/** @import { Kind, Subject } from "./state.js" */

/** @typedef {{has: (index: number) => boolean, first: number | null, size: number}} Marks */

/**
 * The things of each kind that belong together. `around` holds the tokens of their construct.
 * @typedef {Record<Kind | "around", Marks>} Links
 */

export const wholeTree = program.tree && new Outline(program.tree);

/** Items name nodes of the whole tree. A finished parse of the same shape numbers them alike. */
const forestIsTree =
  program.tree?.length === parseHistory.forest.nodes.length &&
  program.tree.every((node, at) => node.parent === parseHistory.forest.nodes[at].parent);

const itemsOfToken = inverted(code, (item) => (item.token === null ? [] : [item.token]));
const itemsOfNode = inverted(code, (item) => (item.node === null ? [] : [item.node]));
const itemsLeadingTo = inverted(code, (item) => (item.target === null ? [] : [item.target]));
const rowsOfToken = inverted(tableRows, (row) => row.tokens);
const rowsOfItem = inverted(tableRows, (row) => row.items);

const NO_MARKS = stretch(0, 0);

/** @type {Links} */
export const NO_LINKS = {
  token: NO_MARKS,
  node: NO_MARKS,
  row: NO_MARKS,
  item: NO_MARKS,
  label: NO_MARKS,
  around: NO_MARKS,
};

/** What the Tree pane shows: the parser's forest while it is stepped, or if it made no tree. */
export function currentTree() {
  return wholeTree && !(state.mode === "parse" && program.parse) ? wholeTree : parseHistory.forest;
}

/** @param {Subject | null} subject @returns {Links} */
export function linksOf(subject) {
  if (!subject) return NO_LINKS;
  const link = { token: tokenLinks, node: nodeLinks, row: rowLinks, item: itemLinks, label: labelLinks };
  return { ...NO_LINKS, ...link[subject.kind](subject.index) };
}

/** What the current step works on. @returns {Links} */
export function linksOfStep() {
  if (state.mode === "run") {
    const address = runHistory.address(state.step);
    return address === null ? NO_LINKS : { ...NO_LINKS, ...itemLinks(address), label: NO_MARKS };
  }
  if (!program.parse) return NO_LINKS;
  const top = parseHistory.tops[state.step];
  const next = parseHistory.nextToken(state.step);
  return {
    ...NO_LINKS,
    token: stretch(next, Math.min(next + 1, tokens.length)),
    node: among([top?.index]),
    around: top ? stretch(top.node.first, top.node.last) : NO_MARKS,
  };
}

/** A keyword, such as `then`, also leads to the words that its construct adds. @param {number} token */
function tokenLinks(token) {
  const construct = wholeTree?.nodes[wholeTree.leafOf.get(token) ?? -1]?.parent;
  const added = tokens[token].style === "keyword" ? itemsOfNode.get(construct ?? -1) : null;
  const items = [...(added ?? []), ...(itemsOfToken.get(token) ?? [])];
  return {
    token: among([token]),
    node: leavesOf([token]),
    row: among([...(rowsOfToken.get(token) ?? []), ...items.flatMap((item) => rowsOfItem.get(item) ?? [])]),
    item: among(items),
    label: targetsOf(items),
  };
}

/** @param {number} index */
function nodeLinks(index) {
  const tree = currentTree();
  const { first, last, token } = tree.nodes[index];
  if (token !== null) return { ...tokenLinks(token), node: among([index]) };
  const covered = stretch(first, last);
  const subtree = stretch(index, tree.end[index]);
  const byNode = itemsNameNodes();
  const items = indicesWhere(code, (item) =>
    byNode && item.node !== null ? subtree.has(item.node) : covered.has(item.token ?? -1),
  );
  const rows = indicesWhere(tableRows, (row) => row.tokens.some(covered.has));
  return { token: covered, node: subtree, row: among(rows), item: among(items), label: targetsOf(items) };
}

/** @param {number} index */
function rowLinks(index) {
  const { tokens: uses, items } = tableRows[index];
  return {
    token: among(uses),
    node: leavesOf(uses),
    row: among([index]),
    item: among(items),
    label: targetsOf(items),
  };
}

/** @param {number} address */
function itemLinks(address) {
  const { token, node } = code[address];
  const construct = node === null ? undefined : program.tree?.[node];
  return {
    token: among([token]),
    node: construct && itemsNameNodes() ? among([node]) : leavesOf([token]),
    row: among(rowsOfItem.get(address) ?? []),
    item: among([address]),
    label: targetsOf([address]),
    around: construct ? stretch(construct.first, construct.last) : NO_MARKS,
  };
}

/** @param {number} address */
function labelLinks(address) {
  const items = itemsLeadingTo.get(address) ?? [];
  return {
    ...(items.length > 0 && itemLinks(items[0])),
    token: among(items.map((item) => code[item].token)),
    row: among(items.flatMap((item) => rowsOfItem.get(item) ?? [])),
    item: among(items),
    label: among([address]),
  };
}

function itemsNameNodes() {
  return forestIsTree || currentTree() === wholeTree;
}

/** @param {(number | null)[]} uses */
function leavesOf(uses) {
  const { leafOf } = currentTree();
  return among(uses.map((token) => leafOf.get(token ?? -1)));
}

/** @param {number[]} items */
function targetsOf(items) {
  return among(items.map((item) => code[item].target));
}

/** @param {number} first @param {number} end @returns {Marks} */
function stretch(first, end) {
  const size = Math.max(0, end - first);
  return { has: (index) => first <= index && index < end, first: size > 0 ? first : null, size };
}

/** @param {(number | null | undefined)[]} indices @returns {Marks} */
function among(indices) {
  const present = indices.filter((index) => typeof index === "number");
  const set = new Set(present);
  return { has: (index) => set.has(index), first: present[0] ?? null, size: set.size };
}

/** @template T @param {T[]} things @param {(thing: T) => boolean} passes */
function indicesWhere(things, passes) {
  const indices = [];
  for (let at = 0; at < things.length; at++) if (passes(things[at])) indices.push(at);
  return indices;
}

/** For each key, the things that name it. @template T @param {T[]} things @param {(thing: T) => number[]} keysOf */
function inverted(things, keysOf) {
  /** @type {Map<number, number[]>} */
  const index = new Map();
  things.forEach((thing, at) => {
    for (const key of keysOf(thing)) {
      if (!index.has(key)) index.set(key, []);
      index.get(key)?.push(at);
    }
  });
  return index;
}
