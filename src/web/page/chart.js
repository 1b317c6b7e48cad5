// One panel of curves with bands, drawn at the size that it has on the screen so that its text stays legible.

import { make, svg } from "./dom.js";

/** @import { Panel } from "./api.js" */

/** The card's padding and border, from style.css. */
const FRAME = 34;
const [HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [180, 42, 16, 8, 38];

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumFractionDigits: 1 });
const percent = new Intl.NumberFormat("en", { style: "percent", maximumFractionDigits: 1 });

/**
 * @param {Panel} panel
 * @param {number} episodes Where the horizontal axis ends.
 * @param {number} outerWidth
 */
export function chart({ title, series }, episodes, outerWidth) {
  const width = outerWidth - FRAME;
  /** @param {number} episode */
  const x = (episode) => LEFT + ((width - LEFT - RIGHT) * episode) / (episodes || 1);
  /** @param {number} value */
  const y = (value) => HEIGHT - BOTTOM - (HEIGHT - BOTTOM - TOP) * value;

  const across = ticks(episodes).flatMap((episode) => [
    svg("line", { x1: x(episode), x2: x(episode), y1: y(0), y2: y(1) }),
    svg("text", { x: x(episode), y: y(0) + 16, "text-anchor": "middle" }, compact.format(episode)),
  ]);
  const up = [0, 0.25, 0.5, 0.75, 1].flatMap((value) => [
    svg("line", { x1: LEFT, x2: width - RIGHT, y1: y(value), y2: y(value) }),
    svg("text", { x: LEFT - 6, y: y(value) + 4, "text-anchor": "end" }, percent.format(value)),
  ]);
  const axis = svg("text", { x: (LEFT + width - RIGHT) / 2, y: HEIGHT - 4, "text-anchor": "middle" }, "Episodes");
  const curves = series.map(({ points }, index) => {
    /** @param {number} part */
    const spots = (part) => points.map((point) => `${x(point[0]).toFixed(1)},${y(point[part]).toFixed(1)}`);
    const band = svg("polygon", { points: [...spots(3), ...spots(2).reverse()].join(" ") });
    const ends = points.slice(-1).map(([episode, value]) => svg("circle", { cx: x(episode), cy: y(value), r: 3 }));
    return svg("g", { class: `pen-${index}` }, band, svg("polyline", { points: spots(1).join(" ") }), ...ends);
  });
  const picture = svg(
    "svg",
    { width, height: HEIGHT, role: "img", "aria-label": title },
    ...across,
    ...up,
    axis,
    ...curves,
  );
  const legend = series.length > 1 ? series.map(legendEntry) : [];
  return make("figure", "card", make("figcaption", "", title), make("div", "legend", ...legend), picture);
}

/**
 * A sample of the curve's line, its name and its latest value.
 * @param {Panel["series"][number]} series
 * @param {number} index
 */
function legendEntry({ name, points }, index) {
  const sample = svg("svg", { class: `pen-${index}`, width: 22, height: 8 }, svg("polyline", { points: "1,4 21,4" }));
  const last = points.at(-1);
  return make("span", "", sample, last ? `${name} ${percent.format(last[1])}` : name);
}

/**
 * At most six round numbers from 0 to `end`.
 * @param {number} end
 */
function ticks(end) {
  const power = 10 ** Math.floor(Math.log10(Math.max(end / 5, 1)));
  const step = [1, 2, 5, 10].map((round) => round * power).find((step) => step * 5 >= end) ?? power;
  return Array.from({ length: Math.floor(end / step) + 1 }, (_, index) => index * step);
}
