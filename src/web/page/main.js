// Starts the view that the address asks for: ?run=NAME watches, and anything else plays.

import * as api from "./api.js";
import { find, report } from "./dom.js";
import { play } from "./play.js";
import { watch } from "./watch.js";

const address = new URLSearchParams(location.search);
const view = address.has("run") ? "watch" : "play";
find(`to-${view}`, HTMLElement).setAttribute("aria-current", "page");
try {
  const catalog = await api.catalog();
  find(view, HTMLElement).hidden = false;
  (view === "watch" ? watch : play)(catalog, address);
} catch (error) {
  report(error);
}
