// A laid-out drawing as elements: the same ones that `graph/svg.rs` writes to a file.

import { html, svg } from "./dom.js";

/** @import { Picture, PlacedNode, RoutedEdge } from "./data.js" */

const NODE_HEIGHT = 34;

const EDGE_NAMES = {
  push: "push",
  pop: "pop",
  epsilon: "ε",
  throw: "throw",
  shortcut: "ε* (a whole call)",
  call: "calls",
  indirect: "calls through a built-in",
};

/** @param {PlacedNode} node */
const nodeElement = ([[x, y], width, kind, text, detail]) =>
  svg("g", { class: `node ${kind}`, transform: `translate(${x} ${y})` }, [
    svg("rect", { x: -width / 2, y: -NODE_HEIGHT / 2, width, height: NODE_HEIGHT, rx: 6 }),
    svg("text", { y: detail ? -2 : 4 }, [text]),
    svg("text", { class: "detail", y: 11 }, [detail]),
  ]);

/** @param {RoutedEdge} edge */
const edgeElement = ([, , kind, label, [x, y], path, tip, angle]) =>
  svg("g", { class: `edge ${kind}` }, [
    svg("path", { d: path }),
    svg("path", {
      class: "tip",
      d: "M0 0l-7-3.5v7z",
      transform: `translate(${tip}) rotate(${angle})`,
    }),
    svg("text", { x, y }, [label]),
  ]);

/** @param {Picture} picture */
export function draw(picture) {
  const nodes = picture.nodes.map(nodeElement);
  const attributes = { class: "graph", viewBox: `0 0 ${picture.size.join(" ")}` };
  return {
    picture,
    nodes,
    root: svg("svg", attributes, [...picture.edges.map(edgeElement), ...nodes]),
  };
}

/**
 * A sample of each kind of edge that a picture has.
 * @param {Picture} picture
 */
export function legend(picture) {
  const present = new Set(picture.edges.map(([, , kind]) => kind));
  const kinds = Object.entries(EDGE_NAMES).filter(([kind]) => present.has(kind));
  return kinds.map(([kind, name]) => {
    const line = svg("path", { d: "M0 4h24" });
    return html("span", {}, [
      svg("svg", { class: `edge ${kind}`, width: 24, height: 8 }, [line]),
      name,
    ]);
  });
}
