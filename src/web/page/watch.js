// A run's settings and curves, read again every second.

import * as api from "./api.js";
import { chart, episodeAxis } from "./chart.js";
import { find, report } from "./dom.js";

/** @import { Catalog, Run } from "./api.js" */

const runs = find("runs", HTMLSelectElement);
const playButton = find("play-run", HTMLButtonElement);
const charts = find("charts", HTMLElement);

/** @type {Run | null} */
let shown = null;
let timer = 0;

/**
 * @param {Catalog} catalog
 * @param {URLSearchParams} address
 */
export function watch(catalog, address) {
  const name = address.get("run") || catalog.runs[0];
  find(name ? "run" : "no-runs", HTMLElement).hidden = false;
  if (!name) return;
  runs.append(...[...new Set([...catalog.runs, name])].map((run) => new Option(run, run)));
  runs.value = name;
  runs.addEventListener("change", refresh);
  playButton.addEventListener("click", () => {
    if (shown?.game) location.search = String(new URLSearchParams({ game: shown.game, agent: shown.name }));
  });
  addEventListener("resize", () => shown && show(shown));
  refresh();
}

async function refresh() {
  const name = runs.value;
  try {
    // A folder that was empty may by now hold runs of its own.
    const now = shown?.settings === null && !shown.episode ? (await api.catalog()).runs : [name];
    if (!now.includes(name)) location.search = "run=";
    const run = await api.run(name);
    if (name !== runs.value) return;
    report(null);
    if (JSON.stringify(run) !== JSON.stringify(shown)) show(run);
  } catch (error) {
    report(error);
  }
  clearTimeout(timer);
  timer = setTimeout(refresh, 1000);
}

/** @param {Run} run */
function show(run) {
  if (run.name !== shown?.name) history.replaceState(null, "", `?${new URLSearchParams({ run: run.name })}`);
  shown = run;
  const episodes = run.episodes ?? run.episode;
  Object.assign(find("progress", HTMLProgressElement), { max: episodes || 1, value: run.episode });
  find("run-status", HTMLElement).textContent = describe(run);
  const audit = run.summary?.audit;
  const moves = (!audit?.optimal && (audit?.first_line ?? audit?.second_line)) || "";
  const search = `?analyse&review&${new URLSearchParams({ game: run.game ?? "", agent: run.name, moves })}`;
  Object.assign(find("beaten", HTMLAnchorElement), { search, hidden: !moves });
  find("settings", HTMLElement).textContent = run.settings ?? "This folder has no config.toml.";
  playButton.disabled = !run.playable;
  const width = parseFloat(getComputedStyle(charts).gridTemplateColumns);
  const panels = run.panels.filter(({ series }) => series.some(({ points }) => points.length));
  const across = episodeAxis(panels, episodes);
  charts.replaceChildren(...panels.map((panel) => chart(panel, across, panel.wide ? charts.clientWidth : width)));
}

/** @param {Run} run */
function describe({ game, episode, episodes, idle_minutes, summary }) {
  const count = episode.toLocaleString("en");
  if (!episodes) return episode ? `${count} episodes.` : "Waiting for training to start…";
  const idle = idle_minutes ? ` It has saved nothing for ${idle_minutes} min, and may have stopped.` : "";
  if (!summary) return `${game}: ${count} of ${episodes.toLocaleString("en")} episodes so far.${idle}`;
  const audit =
    summary.audit &&
    (summary.audit.optimal ? " It is proved optimal from the start position." : " The audit finds it beatable.");
  return `${game}: finished after ${count} episodes.${audit ?? ""}`;
}
