// What `phasekit explore` wrote into the page. Indices count from 0, a missing link is null,
// and `start` and `end` are UTF-16 offsets into the source.

/**
 * @typedef {object} Program
 * @property {string} name
 * @property {string} language
 * @property {string | null} source Of all files. Every `line` counts the lines of this text.
 * @property {{name: string, line: number}[]} files The further files, each with the line of its name.
 * @property {Record<Stage, string>} notes Where a stage came from, or why it is missing; or empty.
 * @property {Token[] | null} tokens
 * @property {TreeNode[] | null} tree In preorder.
 * @property {Table[] | null} tables
 * @property {Item[] | null} code
 * @property {string[]} endLabels The labels that stand after the last item.
 * @property {string[]} productions
 * @property {Parse | null} parse
 * @property {Run | null} run
 * @property {Fault[]} errors
 * @property {{script: string, stamp: string} | null} watch
 */

/** @typedef {"source" | "tokens" | "tree" | "tables" | "code" | "parse" | "run"} Stage */

/**
 * @typedef {object} Token
 * @property {string} kind
 * @property {string} text
 * @property {number | null} line
 * @property {number | null} column
 * @property {number | null} start
 * @property {number | null} end
 * @property {"keyword" | "name" | "number" | "string" | "symbol"} style
 */

/**
 * @typedef {object} TreeNode
 * @property {string} label A rule's name, or a leaf's kind.
 * @property {number | null} parent
 * @property {number | null} token
 * @property {string | null} text
 * @property {number} first The first token that it covers.
 * @property {number} last The token after the last that it covers.
 */

/** @typedef {{title: string, headings: string[], rows: TableRow[]}} Table */
/** @typedef {{cells: string[], tokens: number[], items: number[]}} TableRow */

/**
 * @typedef {object} Item A word of the RPN.
 * @property {string} kind
 * @property {string} word
 * @property {number | null} token
 * @property {number | null} line
 * @property {number | null} node The construct that it came from.
 * @property {number | null} target Where a label, a jump or a call leads.
 * @property {string[]} labels The labels and routines placed at this address.
 * @property {string | null} meaning
 */

/** @typedef {{steps: ParseStep[], total: number}} Parse */

/**
 * @typedef {object} ParseStep A shift pushes the next token. A reduce pops `pops` and pushes `symbol`.
 * @property {"shift" | "reduce" | "accept" | "error"} action
 * @property {string | null} symbol
 * @property {number} pops
 * @property {number | null} state
 * @property {number | null} rule An index into `productions`.
 */

/**
 * @typedef {object} Fault
 * @property {"lex" | "parse" | "rpn" | "exec" | "file"} phase
 * @property {string} code
 * @property {string} message
 * @property {string | null} hint
 * @property {number | null} line
 * @property {number | null} column
 * @property {number | null} start
 * @property {number | null} end
 * @property {number | null} token
 * @property {number | null} item
 * @property {string} rendered As the terminal shows it.
 */

/**
 * @typedef {object} Run
 * @property {string[]} texts Every name, value and type of a change is an index into this.
 * @property {Change[]} start What makes the state before the first step.
 * @property {RunStep[]} steps
 * @property {number} bound The most steps that are recorded.
 * @property {"finished" | "failed" | "stopped"} ending
 * @property {number} total The steps of the whole run, recorded or not.
 * @property {string} output
 * @property {boolean} outputCut
 * @property {number} status
 */

/** @typedef {[address: number, ...changes: Change[]]} RunStep */

/**
 * @typedef {["pop", number] | ["push", number]
 *   | [kind: "call", name: number, site: number | null] | ["return"]
 *   | [kind: "set", frame: number, name: number, value: number, type: number | null]
 *   | [kind: "unset", frame: number, name: number]
 *   | [kind: "print", length: number]} Change
 */

/** @type {Program} */
export const program = JSON.parse(document.getElementById("program")?.textContent ?? "");

export const tokens = program.tokens ?? [];
export const code = program.code ?? [];

/** The file that a line of the source lies in, and its number there. @param {number} line */
export function lineInFile(line) {
  const file = program.files.findLast((file) => file.line <= line);
  return { name: file?.name ?? "", number: line - (file?.line ?? 0) };
}

/** `9`, or `shapes.pas:9` @param {number} line */
export function lineName(line) {
  const { name, number } = lineInFile(line);
  return name ? `${name}:${number}` : String(number);
}

/** The rows of all tables, in one numbering. */
export const tableRows = (program.tables ?? []).flatMap((table) =>
  table.rows.map((row) => ({ ...row, table })),
);
