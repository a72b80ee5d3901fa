// A tree in preorder goes in; the rows that show it, folded and with chains hidden, come out.
// A parent stands before its children, so plain loops do, and no depth can overflow the stack.

/** @import { TreeNode } from "./data.js" */

export class Outline {
  /** @type {Set<number>} */
  folded = new Set();
  /** The node in each row. A row stands for a whole chain, and shows its lowest node. @type {number[]} */
  shown = [];

  /**
   * @param {TreeNode[]} nodes
   * @param {number[]} [born] For a forest that grows, the step of the parse that makes each node.
   */
  constructor(nodes, born) {
    this.nodes = nodes;
    this.born = born;
    /** The subtree of `node` is `node` up to, but without, `end[node]`. */
    this.end = Int32Array.from(nodes, (_, node) => node + 1);
    /** The row that stands for each node, or -1. */
    this.rowOf = new Int32Array(nodes.length);
    this.depth = new Int32Array(nodes.length);
    /** Each token's leaf. @type {Map<number, number>} */
    this.leafOf = new Map();
    for (let node = nodes.length - 1; node >= 0; node--) {
      const { parent, token } = nodes[node];
      if (parent !== null) this.end[parent] = Math.max(this.end[parent], this.end[node]);
      if (token !== null) this.leafOf.set(token, node);
    }
  }

  /** Works out the rows, as they are after `step`. @param {boolean} hideChains @param {number} step */
  arrange(hideChains, step) {
    const { nodes, born, end, rowOf, depth } = this;
    this.shown = [];
    rowOf.fill(-1);
    for (let node = 0; node < nodes.length; node++) {
      if (born && born[node] > step) continue;
      const parent = nodes[node].parent;
      const isRoot = parent === null || rowOf[parent] < 0;
      const row = this.shown.length;
      rowOf[node] = row;
      depth[node] = isRoot ? 0 : depth[parent] + (rowOf[parent] === row ? 0 : 1);
      // A root always shows: in a forest it is a symbol on the parser's stack.
      if (hideChains && !isRoot && this.hasChildren(node) && end[node + 1] === end[node]) continue;
      this.shown.push(node);
      if (this.folded.has(node)) {
        rowOf.fill(row, node, end[node]);
        node = end[node] - 1;
      }
    }
  }

  /** @param {number} node */
  hasChildren(node) {
    return this.end[node] > node + 1;
  }

  /** The highest node of the chain that ends in `node`. @param {number} node */
  chainTop(node) {
    let top = node;
    while (top > 0 && this.rowOf[top - 1] === this.rowOf[node]) top--;
    return top;
  }
}
