// Puts each error, and each note on where a stage came from, in the pane that it concerns.

import { program } from "./data.js";
import { byId, element, prose, span, withAttributes } from "./dom.js";
import { clipped, counted, grouped } from "./text.js";
import { placeOf } from "./tokens-pane.js";

/** @import { Fault, Stage } from "./data.js" */

/** @type {Stage[]} */
const STAGES = ["source", "tokens", "tree", "tables", "code", "parse", "run"];

const PHASES = {
  lex: { place: "tokens", title: "Lexical error" },
  parse: { place: "tree", title: "Syntax error" },
  rpn: { place: "code", title: "Translation error" },
  exec: { place: "run", title: "Run-time error" },
  file: { place: "page", title: "File error" },
};

export function showNotices() {
  for (const fault of program.errors) byId(`${PHASES[fault.phase].place}-notices`).append(faultNotice(fault));
  for (const stage of STAGES) {
    const missing = program[stage] === null;
    const hasForest = stage === "tree" && Boolean(program.parse?.steps.length);
    const isStoppedParse = hasForest && program.errors[0]?.phase === "parse";
    const note = isStoppedParse ? null : (program.notes[stage] || (missing ? "Not reached" : null));
    byId(stage).classList.toggle("missing", missing && !hasForest);
    if (note) byId(`${stage}-notices`).append(element("p", "note", ...prose(note)));
  }
  showCuts();
  byId("verdict").replaceChildren(verdict());
}

/** @param {Fault} fault */
function faultNotice(fault) {
  const place = placeOf(fault);
  const heading = element("strong", "", `✗ ${PHASES[fault.phase].title}${place && ` at ${place}`}`);
  const notice = element("div", "notice bad fault", heading, element("p", "", ...prose(clipped(fault.message, 2000))));
  if (fault.hint) notice.append(element("p", "muted", ...prose(fault.hint)));
  return withAttributes(notice, { role: "alert", title: fault.rendered, "data-code": fault.code });
}

function showCuts() {
  const { parse, run } = program;
  if (parse && parse.total > parse.steps.length) {
    const counts = `${grouped(parse.steps.length)} of the parser's ${grouped(parse.total)}`;
    showCut("parse", `The recording holds the first ${counts} steps.`);
  }
  if (!run) return;
  const cuts = [];
  if (run.total > run.steps.length) {
    cuts.push(`The recording holds the first ${grouped(run.steps.length)} of ${grouped(run.total)} steps.`);
  }
  if (run.ending === "stopped") cuts.push("The program had not ended when it reached `--max-steps`.");
  if (run.outputCut) cuts.push("Only the start of the output is kept.");
  if (cuts.length > 0) showCut("run", cuts.join(" "));
}

/** @param {Stage} stage @param {string} message */
function showCut(stage, message) {
  const notice = element("div", "notice mixed", element("strong", "", "◐ Cut short"), element("p", "", ...prose(message)));
  byId(`${stage}-notices`).append(withAttributes(notice, { id: `${stage}-cut` }));
}

function verdict() {
  const { errors, run } = program;
  if (errors.length > 1) return span("badge bad", counted(errors.length, "error"));
  if (errors.length > 0) return span("badge bad", PHASES[errors[0].phase].title);
  if (!run) return span("badge neutral", "Not run");
  if (run.ending !== "finished") return span("badge mixed", "Stopped");
  return run.status === 0 ? span("badge good", "Finished") : span("badge mixed", `Exit status ${run.status}`);
}
