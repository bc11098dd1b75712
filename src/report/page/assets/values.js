// Lists of values and of places, with links into the source.

import { data, itemsAt, position } from "./data.js";
import { button, html } from "./dom.js";

/** Entries that a list shows at first, and that each "more" adds. */
const FIRST_ENTRIES = 40;
const MORE_ENTRIES = 500;

/** @type {(text: string) => HTMLElement} */
export const quiet = (text) => html("p", { class: "quiet" }, [text]);

/** @type {(spot: number, children: (Node | string)[]) => HTMLElement} */
export const link = (spot, children) =>
  html("a", { href: `#${encodeURI(position(spot))}`, "data-spot": spot }, children);

/**
 * Fills a list a part at a time, so that a long one costs nothing until it is asked for.
 * @template T
 * @param {HTMLElement} list
 * @param {T[]} entries
 * @param {(entry: T) => HTMLElement} render
 */
export function paged(list, entries, render, count = FIRST_ENTRIES) {
  list.append(...entries.slice(0, count).map(render));
  const rest = entries.slice(count);
  if (rest.length) {
    const more = html(list.tagName === "DL" ? "div" : "li");
    const showMore = () => {
      paged(list, rest, render, MORE_ENTRIES);
      more.nextElementSibling?.querySelector("a")?.focus();
      more.remove();
    };
    more.append(button(`${rest.length.toLocaleString("en")} more`, showMore));
    list.append(more);
  }
  return list;
}

/**
 * A value's text. One that names a place is a link, and a procedure has its name too.
 * @param {number} value
 */
export function valueText(value) {
  const [text, spot] = data.values[value];
  if (spot === null) return text;
  const procedure = itemsAt.get(spot)?.find((item) => item.kind === "procedure");
  const isNamed = text.startsWith("lambda@") && procedure && procedure.name !== "λ";
  return link(spot, [isNamed ? `${text} (${procedure.name})` : text]);
}

/**
 * A set of values. Those that `other` lacks come first, and are marked.
 * @type {(set: number, other?: number[]) => HTMLElement}
 */
export function valueList(set, other = data.sets[set]) {
  const shared = new Set(other);
  const values = data.sets[set].toSorted((a, b) => Number(shared.has(a)) - Number(shared.has(b)));
  return paged(html("ul", { class: "values" }), values, (value) =>
    html("li", { class: shared.has(value) ? "value" : "value extra" }, [valueText(value)]),
  );
}

/**
 * @template {{spot: number}} T
 * @param {T[]} places
 * @param {(place: T) => HTMLElement} describe
 */
export const placeList = (places, describe) =>
  paged(html("ul", { class: "places" }), places, (place) => {
    const at = html("span", { class: "quiet" }, [position(place.spot)]);
    return html("li", {}, [link(place.spot, [at, describe(place)])]);
  });
