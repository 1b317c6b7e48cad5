// Starts the view that the address asks for: ?run=NAME watches, and anything else plays.

import * as api from "./api.js";
import { find, report } from "./dom.js";
import { play } from "./play.js";
import { watch } from "./watch.js";

const address = new URLSearchParams(location.search);
const view = address.has("run") ? "watch" : "play";
find(`to-${view}`, HTMLElement).setAttribute("aria-current", "page");
// The link to the game leads back to where it was left, so a look at the curves does not cost it.
if (view === "watch") find("to-play", HTMLAnchorElement).search = sessionStorage.getItem("game") ?? "";
else find("to-watch", HTMLElement).addEventListener("click", () => sessionStorage.setItem("game", location.search));
try {
  const catalog = await api.catalog();
  find(view, HTMLElement).hidden = false;
  (view === "watch" ? watch : play)(catalog, address);
} catch (error) {
  report(error);
}
