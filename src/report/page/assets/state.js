// What is selected and shown. Each pane changes it through `update`, and redraws itself from it.

import { compare, data, scopeAround } from "./data.js";

/** The scope that stands for the whole program. */
export const WHOLE = -1;

/**
 * @typedef {object} State
 * @property {number} run
 * @property {number | null} spot
 * @property {Element | null} token The text that was chosen, which may be a use of the spot.
 * @property {number | number[] | null} node The chosen node's configuration, or its own scopes.
 * @property {"dyck" | "calls"} kind
 * @property {number} scope
 */

/** @type {State} */
export const state = {
  run: 0,
  spot: null,
  token: null,
  node: null,
  kind: data.runs[0].graphs.whole.dyck.nodes.length ? "dyck" : "calls",
  scope: WHOLE,
};

export const currentRun = () => data.runs[state.run];

/** @type {(() => void)[]} */
const views = [];

/** @type {(view: () => void) => void} */
export function watch(view) {
  views.push(view);
}

/** @param {Partial<State>} change */
export function update(change) {
  Object.assign(state, change);
  if (state.kind === "dyck" && state.scope === WHOLE && !hasWholeDyckGraph()) {
    state.scope = state.spot === null ? 0 : scopeAround(state.spot);
  }
  for (const view of views) view();
}

export const hasWholeDyckGraph = () => currentRun().graphs.whole.dyck.nodes.length > 0;

/**
 * Selects a place in the source. A graph that shows a part of the program follows it.
 * @type {(spot: number | null, token?: Element | null) => void}
 */
export function select(spot, token = null) {
  const { shown, total } = currentRun().graphs.whole[state.kind];
  const follows = spot !== null && (state.scope !== WHOLE || shown < total);
  update({ spot, token, node: null, scope: follows ? scopeAround(spot) : state.scope });
}

/**
 * Selects the next of some places, or with -1 the previous. It goes round at the ends.
 * @type {(places: {spot: number}[], direction: number) => void}
 */
export function step(places, direction) {
  const ordered = direction > 0 ? places : places.toReversed();
  const here = state.spot === null ? null : data.spots[state.spot];
  const next = here && ordered.find(({ spot }) => direction * compare(data.spots[spot], here) > 0);
  if (ordered.length) select((next ?? ordered[0]).spot);
}
