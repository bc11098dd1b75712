// The source: choosing a token by mouse or arrow keys, and showing what is selected.

import { data } from "./data.js";
import { byId, closest, isPlainKey, markOnly } from "./dom.js";
import { select, state, watch } from "./state.js";

const source = byId("source");
const tokens = [...source.querySelectorAll("[data-spots]")];
const lines = [...source.querySelectorAll(".file")].map((f) => f.querySelectorAll("[data-line]"));

/** @type {(token: Element) => number[]} What a token selects, then any others that it names. */
export const spotsOf = (token) => (token.getAttribute("data-spots") ?? "").split(" ").map(Number);

/** @type {(token: Element | undefined) => void} */
function chooseToken(token) {
  if (token) select(spotsOf(token)[0], token);
}

/**
 * The text node and offset of a column, which counts characters and not UTF-16 units.
 * @type {(line: Element, column: number) => [Node, number]}
 */
function boundary(line, column) {
  const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
  let before = column - 1;
  while (walker.nextNode()) {
    const characters = [...(walker.currentNode.nodeValue ?? "")];
    if (before < characters.length) {
      return [walker.currentNode, characters.slice(0, before).join("").length];
    }
    before -= characters.length;
  }
  return [line, line.childNodes.length];
}

/** @param {number} spot */
function extentOf(spot) {
  const [file, line, column, endLine, endColumn] = data.spots[spot];
  const [first, last] = [lines[file][line - 1], lines[file][endLine - 1]];
  const range = new Range();
  if (first) range.setStart(...boundary(first, column));
  if (last) range.setEnd(...boundary(last, endColumn));
  return { range, line: first };
}

/** @param {Element} element */
function reveal(element) {
  const [view, box] = [source.getBoundingClientRect(), element.getBoundingClientRect()];
  if (box.top < view.top || box.bottom > view.bottom) {
    const isNear = box.top > view.top - 60 && box.bottom < view.bottom + 60;
    element.scrollIntoView({ block: isNear ? "nearest" : "center" });
  } else if (box.left < view.left || box.left > view.right - 40) {
    element.scrollIntoView({ block: "nearest", inline: "center" });
  }
}

/** The token that the arrow keys move from. @type {Element | undefined} */
let cursor;

function showSelection() {
  const extent = state.spot === null ? null : extentOf(state.spot);
  const naming = extent ? [...source.querySelectorAll(`[data-spots~="${state.spot}"]`)] : [];
  const chosen = state.token ?? extent?.range.startContainer.parentElement?.closest("[data-spots]");
  markOnly(source, "related", naming);
  markOnly(source, "chosen", [chosen ?? undefined]);
  CSS.highlights?.set("extent", extent ? new Highlight(extent.range) : new Highlight());
  cursor = chosen ?? extent?.line?.querySelector("[data-spots]") ?? cursor;
  const target = chosen ?? extent?.line;
  if (target) reveal(target);
}

/**
 * The token that is most nearly above or below another, on the nearest line that has any.
 * @type {(index: number, direction: number) => Element | undefined}
 */
function tokenAcross(index, direction) {
  const from = tokens[index];
  while (tokens[index]?.parentElement === from.parentElement) index += direction;
  const candidates = [...(tokens[index]?.parentElement?.querySelectorAll("[data-spots]") ?? [])];
  const left = from.getBoundingClientRect().left;
  const distance = (/** @type {Element} */ t) => Math.abs(t.getBoundingClientRect().left - left);
  return candidates.sort((a, b) => distance(a) - distance(b))[0];
}

/** @type {Record<string, (index: number) => Element | undefined>} */
const tokenMoves = {
  ArrowLeft: (index) => tokens[index - 1],
  ArrowRight: (index) => tokens[index + 1],
  ArrowUp: (index) => tokenAcross(index, -1),
  ArrowDown: (index) => tokenAcross(index, 1),
};

source.addEventListener("keydown", (event) => {
  if (!isPlainKey(event) || event.shiftKey) return;
  if (event.key === "Enter") {
    const selection = byId("selection");
    (selection.querySelector("a") ?? selection).focus();
  } else if (event.key in tokenMoves && tokens.length) {
    chooseToken(cursor ? tokenMoves[event.key](tokens.indexOf(cursor)) : tokens[0]);
  } else {
    return;
  }
  event.preventDefault();
});

source.addEventListener("click", (event) => {
  const remark = closest(event, "[data-remark]");
  if (remark) select(Number(remark.getAttribute("data-remark")));
  chooseToken(closest(event, "[data-spots]") ?? undefined);
});

watch(showSelection);
