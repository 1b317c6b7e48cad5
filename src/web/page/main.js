// Starts the view that the address asks for: ?run=NAME watches, ?analyse analyses, and anything else plays.

import { analyse } from "./analyse.js";
import * as api from "./api.js";
import { find, report } from "./dom.js";
import { play } from "./play.js";
import { watch } from "./watch.js";

const address = new URLSearchParams(location.search);
const view = address.has("run") ? "watch" : address.has("analyse") ? "analyse" : "play";
find(`to-${view}`, HTMLElement).setAttribute("aria-current", "page");
// The link to the game leads back to where it was left, so a look at the curves does not cost it.
if (view === "play") addEventListener("pagehide", () => sessionStorage.setItem("game", location.search));
else find("to-play", HTMLAnchorElement).search = sessionStorage.getItem("game") ?? "";
try {
  const catalog = await api.catalog();
  find(view === "watch" ? "watch" : "play", HTMLElement).hidden = false;
  ({ play, analyse, watch })[view](catalog, address);
} catch (error) {
  report(error);
}
