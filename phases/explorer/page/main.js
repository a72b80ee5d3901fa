// Starts the page, and says what is redrawn when the state changes.

import { CodePane } from "./code-pane.js";
import { program } from "./data.js";
import { byId } from "./dom.js";
import { listenToKeys } from "./keys.js";
import { startLayout } from "./layout.js";
import { linksOf, linksOfStep } from "./links.js";
import { showNotices } from "./notices.js";
import { ParseView } from "./parse-view.js";
import { keepPlace, restorePlace, savePlace } from "./place.js";
import { followPointer } from "./pointing.js";
import { showReadout } from "./readout.js";
import { RunView } from "./run-view.js";
import { SourcePane } from "./source-pane.js";
import { onChange, state } from "./state.js";
import { TablesPane } from "./tables-pane.js";
import { TokensPane } from "./tokens-pane.js";
import { startTransport } from "./transport.js";
import { TreePane } from "./tree-pane.js";
import { followRebuilds } from "./watch.js";

byId("language").textContent = program.language;
showNotices();
startLayout();

const sourcePane = new SourcePane();
const tokensPane = new TokensPane();
const treePane = new TreePane();
const panes = [sourcePane, tokensPane, treePane, new TablesPane(), new CodePane()];
const views = { run: new RunView(), parse: new ParseView() };
for (const pane of panes) pane.refresh();
showStep();

onChange(["mode", "step", "since", "hideChains", "hidden", "widened"], showStep);
onChange(["subject", "pinned"], showSubject);
startTransport();
followPointer();
listenToKeys();
if (restorePlace(panes).errorsAreNew) showFault();
keepPlace(panes);
followRebuilds(() => savePlace(panes));

function showStep() {
  const links = linksOfStep();
  for (const pane of panes) pane.now = links;
  treePane.keepUp();
  for (const pane of panes) {
    pane.list.measure();
    pane.follow(links);
  }
  views[state.mode].show();
}

function showSubject() {
  const links = linksOf(state.subject);
  for (const pane of panes) {
    pane.lit = links;
    if (pane.list.viewport.id !== state.origin) pane.follow(links);
    pane.list.draw();
  }
  showReadout(links);
}

function showFault() {
  const fault = program.errors[0];
  if (!fault) return;
  if (fault.phase === "lex") tokensPane.list.top = tokensPane.list.count;
  if (fault.token !== null) {
    for (const pane of panes) pane.follow(linksOf({ kind: "token", index: fault.token }));
  }
  sourcePane.revealFault();
}
