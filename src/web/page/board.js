// Draws a position, and tells which move was picked. The server says what each cell holds and does.

import { find, make, svg } from "./dom.js";

/** @import { Cell, Player, Position, Value } from "./api.js" */

const grid = find("board", HTMLElement);
const offBoard = find("off-board", HTMLElement);

/** @type {Record<Player, string>} */
export const MARKS = { first: "✕", second: "◯" };

/**
 * What the labels of values mean.
 * @param {{ exact: boolean, corrected: boolean }} scale
 */
export function legend({ exact, corrected }) {
  if (corrected) return "★ marks a correction from search.";
  return exact ? "★ marks the best. W7 wins in seven moves, and L4 loses in four." : "★ marks its best.";
}

/** @param {(move: string) => void} pick */
export function listen(pick) {
  for (const area of [grid, offBoard]) {
    area.addEventListener("click", ({ target }) => {
      const move = target instanceof Element && target.closest("button")?.dataset.move;
      if (move) pick(move);
    });
  }
  grid.addEventListener("keydown", walk);
  // The board is one stop for Tab, at the cell that last had the focus.
  grid.addEventListener("focusin", ({ target }) =>
    cells().forEach((cell) => (cell.tabIndex = cell === target ? 0 : -1)),
  );
  grid.addEventListener("pointerover", ({ target }) => aim(target));
  grid.addEventListener("pointerleave", () => aim(null));
}

/**
 * @param {Position} position
 * @param {boolean} open Whether the user may move.
 * @param {Value[]} values
 */
export function draw(position, open, values) {
  const { board } = position;
  /** @param {string | null} move */
  const valueOf = (move) => values.find((value) => value.move === move);
  if (grid.dataset.game !== position.game) build(position);
  grid.dataset.turn = open ? (position.to_move ?? "") : "";
  if (board) {
    cells().forEach((button, index) => {
      const cell = board.cells[index];
      const place = `Row ${Math.floor(index / board.width) + 1}, column ${(index % board.width) + 1}`;
      fill(button, place, cell, open, cell.playable ? valueOf(cell.move) : undefined);
    });
  } else {
    // A game without a board is shown as a heap of what its caption counts.
    grid.replaceChildren(...Array.from({ length: parseInt(position.caption) || 0 }, () => make("span", "match")));
  }
  const unplaced = position.legal.filter((move) => !board?.cells.some((cell) => cell.move === move));
  drawOffBoard(unplaced, open, valueOf);
  find("caption", HTMLElement).textContent = position.caption;
}

function cells() {
  return [...grid.querySelectorAll("button")];
}

/**
 * The buttons last as long as the game does, so that they keep the focus.
 * @param {Position} position
 */
function build({ game, board }) {
  grid.dataset.game = game;
  grid.className = `${game.split(":")[0]} ${board ? "grid" : "heap"}`;
  grid.style.setProperty("--columns", String(board?.width ?? 1));
  grid.style.setProperty("--rows", String(board?.height ?? 1));
  grid.replaceChildren(...(board?.cells ?? []).map(() => make("button", "cell")));
  const middle = board ? Math.floor(board.height / 2) * board.width + Math.floor(board.width / 2) : 0;
  cells().forEach((button, index) => (button.tabIndex = index === middle ? 0 : -1));
}

/**
 * @param {HTMLButtonElement} button
 * @param {string} place
 * @param {Cell} cell
 * @param {boolean} open
 * @param {Value | undefined} value
 */
function fill(button, place, { stone, move, playable, last, winning }, open, value) {
  for (const [name, on] of Object.entries({ playable: playable && open, last, winning })) {
    button.classList.toggle(name, on);
  }
  button.dataset.move = (open && move) || "";
  button.ariaDisabled = String(!button.dataset.move);
  const facts = [stone ? (stone === "first" ? "X" : "O") : "empty", last && "last move", winning && "winning line"];
  const offer = [open && move && `plays ${move}`, value && `value ${value.label}`, value?.best && "best"];
  button.ariaLabel = `${place}: ${[...facts, ...offer].filter(Boolean).join(", ")}`;
  if (stone && button.firstElementChild?.classList.contains(stone)) return;
  button.replaceChildren(stone ? drawStone(stone) : value ? drawValue(value) : "");
}

/** @param {Player} player */
function drawStone(player) {
  const mark = player === "first" ? svg("path", { d: "M-5-5 5 5M5-5-5 5" }) : svg("circle", { r: 5.6 });
  return svg("svg", { class: `stone ${player}`, viewBox: "-12 -12 24 24" }, mark);
}

/** @param {Value} value */
function drawValue({ label, best }) {
  return make("span", best ? "value best" : "value", label);
}

/**
 * @param {string[]} moves
 * @param {boolean} open
 * @param {(move: string) => Value | undefined} valueOf
 */
function drawOffBoard(moves, open, valueOf) {
  while (offBoard.children.length > moves.length) offBoard.lastElementChild?.remove();
  while (offBoard.children.length < moves.length) offBoard.append(make("button", ""));
  offBoard.querySelectorAll("button").forEach((button, index) => {
    const [move, value] = [moves[index], valueOf(moves[index])];
    const name = Number(move) ? `Take ${move}` : move[0].toUpperCase() + move.slice(1);
    button.dataset.move = open ? move : "";
    button.ariaDisabled = String(!open);
    button.replaceChildren(name, value ? drawValue(value) : "");
  });
}

/**
 * Marks the cell that a click here would fill, which is another one where stones fall.
 * @param {EventTarget | null} target
 */
function aim(target) {
  const move = target instanceof Element && target.closest("button")?.dataset.move;
  for (const cell of cells()) cell.classList.toggle("aimed", Boolean(move) && cell.dataset.move === move);
}

/** @param {KeyboardEvent} event */
function walk(event) {
  const columns = Number(grid.style.getPropertyValue("--columns"));
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[event.key];
  if (!step || event.altKey || event.metaKey) return;
  event.preventDefault();
  const from = cells().findIndex((cell) => cell === event.target);
  const leavesRow = Math.abs(step) === 1 && Math.floor((from + step) / columns) !== Math.floor(from / columns);
  if (!leavesRow) cells()[from + step]?.focus();
  aim(document.activeElement);
}
