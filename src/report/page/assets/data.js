// The data that the Rust side writes into the page, and questions about it.
// A spot, value, set, map, scope or configuration is named by its index in the list of its kind.

import { byId } from "./dom.js";

/**
 * @typedef {[file: number, line: number, column: number, endLine: number, endColumn: number]} Spot
 * @typedef {[x: number, y: number]} Point
 *
 * @typedef {object} Item
 * @property {"variable" | "call" | "procedure" | "branch"} kind
 * @property {number} spot
 * @property {string} name
 * @property {(number | null)[]} sets Values or callees by each analysis; null if never reached.
 *
 * @typedef {{spot: number, severity: string, message: string}} Remark
 *
 * @typedef {[centre: Point, width: number, kind: string, text: string, detail: string,
 *   configurationOrScopes: number | number[]]} PlacedNode
 * @typedef {[from: number, to: number, kind: string, label: string, labelAt: Point, path: string,
 *   tip: Point, angle: number]} RoutedEdge
 * @typedef {{size: Point, total: number, shown: number, nodes: PlacedNode[],
 *   edges: RoutedEdge[]}} Picture
 * @typedef {{dyck: Picture, calls: Picture}} Pictures
 * @typedef {[id: string, spot: number | null, scope: number | null, context: string,
 *   environment: number | null, store: number | null, stack: number | null,
 *   collected: number]} Details
 *
 * @typedef {object} Run
 * @property {string} name
 * @property {string} settings
 * @property {boolean} complete
 * @property {number} configurations
 * @property {number} edges
 * @property {number} result
 * @property {number} escaped What `unknown` can be.
 * @property {Remark[]} remarks
 * @property {{whole: Pictures, scopes: Pictures[], widened: number[], details: Details[],
 *   maps: [key: number, set: number][][], stacks: [spot: number, map: number | null][]}} graphs
 *
 * @typedef {object} Data
 * @property {string[]} files
 * @property {Spot[]} spots
 * @property {[text: string, spot: number | null][]} values
 * @property {number[][]} sets
 * @property {Item[]} items
 * @property {{name: string, spot: number | null}[]} scopes The top level, then the procedures.
 * @property {Run[]} runs
 */

/** @type {Data} */
export const data = JSON.parse(byId("data").textContent);

export const itemsAt = Map.groupBy(data.items, (item) => item.spot);

export const differences = data.items.filter(({ sets }) => sets.some((set) => set !== sets[0]));

/**
 * A spot's position, as results write it.
 * @param {number} spot
 */
export function position(spot) {
  const [file, line, column] = data.spots[spot];
  return `${file ? `${data.files[file]}:` : ""}${line}:${column}`;
}

/** @type {(a: number[], b: number[]) => number} Orders places: a file, a line and a column. */
export const compare = (a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2];

/** @type {(outer: number, inner: number) => boolean} */
export function surrounds(outer, inner) {
  const [file, , , endLine, endColumn] = data.spots[outer];
  const place = data.spots[inner];
  return compare(data.spots[outer], place) <= 0 && compare(place, [file, endLine, endColumn]) < 0;
}

/**
 * The innermost procedure around a spot, or the top level.
 * @param {number} spot
 */
export function scopeAround(spot) {
  // The name in `(define (f) …)` lies inside the procedure, so it leads there too.
  const found = data.scopes.findLastIndex((s) => s.spot !== null && surrounds(s.spot, spot));
  return Math.max(found, 0);
}

/**
 * The spot at `[FILE:]LINE[:COL]`, or else the next one.
 * @param {string} text
 */
export function spotFrom(text) {
  const [, name, line, column = "1"] = /^(?:(.+?):)??(\d+)(?::(\d+))?$/.exec(text) ?? [];
  const place = [name === undefined ? 0 : data.files.indexOf(name), Number(line), Number(column)];
  if (line === undefined || place[0] < 0) return undefined;
  const exact = data.spots.findIndex((spot) => compare(spot, place) === 0);
  if (exact >= 0) return exact;
  return data.items.find((item) => compare(data.spots[item.spot], place) > 0)?.spot;
}
