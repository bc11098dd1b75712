// The graph pane: which drawing is shown, its zoom, and choosing its nodes.

import { data, position, scopeAround } from "./data.js";
import { byId, closest, counted, isPlainKey, markOnly } from "./dom.js";
import { draw, legend } from "./picture.js";
import { WHOLE, currentRun, hasWholeDyckGraph, state, update, watch } from "./state.js";

/** @import { Picture } from "./data.js" */

/** A drawing is first shown no smaller than this, so that its text can be read. */
const LEGIBLE = 0.75;

const canvas = byId("canvas");
const scopeMenu = /** @type {HTMLSelectElement} */ (byId("scope"));

/** @type {ReturnType<typeof draw> | undefined} */
let drawn;
let scale = 1;

function currentPicture() {
  const { whole, scopes } = currentRun().graphs;
  return (state.scope === WHOLE ? whole : scopes[state.scope])[state.kind];
}

/** The node that the arrow keys move from, or -1. */
const chosenNode = () => currentPicture().nodes.findIndex((node) => node[5] === state.node);

/** @param {Picture} picture */
function whatIsLeftOut({ shown, total }) {
  const run = currentRun();
  if (state.kind === "dyck" && !run.graphs.details.length) {
    return "The run ran out of budget, and its Dyck graph was not kept.";
  }
  if (!total) return run.complete ? "Never reached." : "Not reached so far.";
  if (shown < total) {
    const all = counted(total, state.kind === "dyck" ? "configuration" : "procedure");
    const more =
      state.scope === WHOLE ? "Choose one to see those around it" : "sscfa graph has them all";
    return `The first ${shown} of ${all}, breadth first. ${more}.`;
  }
  if (state.kind === "calls" || hasWholeDyckGraph()) return "";
  return `One procedure at a time: the whole graph has ${counted(run.configurations, "configuration")}.`;
}

/** @param {number} wanted */
function setScale(wanted) {
  if (!drawn) return;
  const [middleX, middleY] = [canvas.clientWidth / 2, canvas.clientHeight / 2];
  const [x, y] = [(canvas.scrollLeft + middleX) / scale, (canvas.scrollTop + middleY) / scale];
  scale = Math.min(Math.max(wanted, 0.05), 3);
  const [width, height] = drawn.picture.size;
  drawn.root.setAttribute("width", `${width * scale}`);
  drawn.root.setAttribute("height", `${height * scale}`);
  canvas.scrollTo(x * scale - middleX, y * scale - middleY);
}

/** @type {(picture: Picture) => number} The scale at which the pane holds a picture's width. */
const fitting = ({ size }) => Math.min(1, (canvas.offsetWidth - 16) / size[0]);

/** @type {(factor: number) => void} */
export const zoom = (factor) => setScale(scale * factor);
export const zoomToFit = () => setScale(fitting(currentPicture()));

export function toggleKind() {
  update({ kind: state.kind === "dyck" ? "calls" : "dyck", node: null });
}

/** Draws anew, for a pane whose size has changed. */
export function redraw() {
  drawn = undefined;
  update({});
}

/** @param {Picture} picture */
function replaceDrawing(picture) {
  const drawing = (drawn = draw(picture));
  canvas.replaceChildren(drawing.root);
  byId("legend").replaceChildren(...legend(picture));
  byId("left-out").textContent = whatIsLeftOut(picture);
  setScale(Math.max(fitting(picture), LEGIBLE));
  const [x, y] = picture.nodes[0]?.[0] ?? [0, 0];
  canvas.scrollTo(x * scale - canvas.clientWidth / 2, y * scale - canvas.clientHeight / 2);
  return drawing;
}

/** @param {number | number[]} meaning */
function isAtSelection(meaning) {
  if (state.spot === null) return false;
  if (typeof meaning === "number") return currentRun().graphs.details[meaning][1] === state.spot;
  return state.kind === "calls" && meaning[0] === scopeAround(state.spot);
}

function showGraph() {
  for (const kind of ["dyck", "calls"])
    byId(kind).setAttribute("aria-pressed", `${kind === state.kind}`);
  scopeMenu.options[0].disabled = state.kind === "dyck" && !hasWholeDyckGraph();
  scopeMenu.value = `${state.scope}`;
  if (byId("graphs").hidden) return;

  const picture = currentPicture();
  const { nodes } = drawn?.picture === picture ? drawn : replaceDrawing(picture);
  const related = nodes.filter((_, index) => isAtSelection(picture.nodes[index][5]));
  markOnly(canvas, "related", related);
  markOnly(canvas, "chosen", [nodes[chosenNode()]]);
  (nodes[chosenNode()] ?? related[0])?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/**
 * Selects a node. If it `opens`, one that stands for a procedure leads to that procedure's drawing.
 * @type {(index: number | undefined, opens: boolean) => void}
 */
function chooseNode(index, opens) {
  const meaning = currentPicture().nodes[index ?? -1]?.[5];
  if (meaning === undefined) return;
  if (typeof meaning === "number") {
    update({ node: meaning, spot: currentRun().graphs.details[meaning][1], token: null });
  } else {
    const [scope] = meaning;
    const spot = data.scopes[scope]?.spot ?? null;
    update({
      node: meaning,
      spot,
      token: null,
      scope: opens ? (scope ?? state.scope) : state.scope,
    });
  }
}

/**
 * The node that an arrow key leads to: along an edge, or beside this node in its layer.
 * @type {(axis: number, direction: number) => number | undefined}
 */
function nodeTowards(axis, direction) {
  const { nodes, edges } = currentPicture();
  const currentNode = chosenNode();
  if (currentNode < 0)
    return Math.max(
      nodes.findIndex((node) => isAtSelection(node[5])),
      0,
    );
  const here = nodes[currentNode][0];
  const offset = (/** @type {number} */ node, along = axis) => nodes[node][0][along] - here[along];
  const joined = edges.flatMap(([from, to]) =>
    from === currentNode ? [to] : to === currentNode ? [from] : [],
  );
  const beside = [...nodes.keys()].filter((node) => offset(node, 1 - axis) === 0);
  const followsEdges = axis === (state.kind === "dyck" ? 1 : 0);
  const ahead = (followsEdges ? joined : beside).filter((node) => offset(node) * direction > 0);
  const distance = (/** @type {number} */ node) => Math.hypot(offset(node, 0), offset(node, 1));
  return ahead.sort(
    (a, b) => Math.abs(offset(a)) - Math.abs(offset(b)) || distance(a) - distance(b),
  )[0];
}

/** @type {Record<string, [axis: number, direction: number]>} */
const nodeMoves = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [1, -1], ArrowDown: [1, 1] };

canvas.addEventListener("keydown", (event) => {
  if (!isPlainKey(event) || !(event.key in nodeMoves || event.key === "Enter")) return;
  event.preventDefault();
  if (event.key !== "Enter") chooseNode(nodeTowards(...nodeMoves[event.key]), false);
  else if (Array.isArray(state.node)) chooseNode(chosenNode(), true);
  else byId("selection").focus();
});

canvas.addEventListener("click", (event) => {
  const node = closest(event, ".node");
  chooseNode(
    drawn?.nodes.findIndex((element) => element === node),
    true,
  );
});

canvas.addEventListener("pointermove", (event) => {
  if (event.buttons === 1 && event.pointerType === "mouse" && event.target !== canvas) {
    canvas.scrollBy(-event.movementX, -event.movementY);
  }
});

scopeMenu.add(new Option("Whole program", `${WHOLE}`));
for (const [scope, { name, spot }] of data.scopes.entries()) {
  scopeMenu.add(new Option(spot === null ? name : `${name} · ${position(spot)}`, `${scope}`));
}
scopeMenu.addEventListener("change", () => {
  const scope = Number(scopeMenu.value);
  update({ scope, spot: data.scopes[scope]?.spot ?? null, token: null, node: null });
});

byId("dyck").addEventListener("click", () => update({ kind: "dyck" }));
byId("calls").addEventListener("click", () => update({ kind: "calls", node: null }));
byId("smaller").addEventListener("click", () => zoom(0.8));
byId("larger").addEventListener("click", () => zoom(1.25));
byId("fit").addEventListener("click", zoomToFit);

watch(showGraph);
