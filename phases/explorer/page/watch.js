// Follows `--watch`. A local page may not fetch a file, but it may run a script beside it.

import { program } from "./data.js";
import { byId, element, withAttributes } from "./dom.js";

const POLL_DELAY = 300;

/** Reloads when the stamp script names another build than this one. @param {() => void} beforeReload */
export function followRebuilds(beforeReload) {
  const { watch } = program;
  if (!watch) return;
  const poll = () => {
    const script = element("script", "");
    const finish = (/** @type {boolean} */ found) => {
      script.remove();
      byId("watching").hidden = !found;
      if (found && Reflect.get(window, "phasekitStamp") !== watch.stamp) {
        beforeReload();
        location.reload();
      } else {
        setTimeout(poll, found ? POLL_DELAY : POLL_DELAY * 10);
      }
    };
    script.addEventListener("load", () => finish(true));
    script.addEventListener("error", () => finish(false));
    document.head.append(withAttributes(script, { src: `${watch.script}?${Date.now()}` }));
  };
  poll();
}
