// The header, the keys that work everywhere, and links. It starts the page.

import { data, differences, position, spotFrom } from "./data.js";
import { button, byId, closest, counted, isPlainKey } from "./dom.js";
import { redraw, toggleKind, zoom, zoomToFit } from "./graphs.js";
import { findings } from "./inspector.js";
import { currentRun, select, state, step, update, watch } from "./state.js";

const search = /** @type {HTMLInputElement} */ (byId("search"));
const keysDialog = /** @type {HTMLDialogElement} */ (byId("keys"));

/** @type {(run: number) => void} */
const showRun = (run) => update({ run, node: null });

const runButtons = data.runs.map(({ name }, run) => button(name, () => showRun(run)));
byId("runs").append(...runButtons);
byId("runs").hidden = data.runs.length === 1;

watch(() => {
  const { settings, configurations, edges } = currentRun();
  const size = `${counted(configurations, "configuration")}, ${counted(edges, "edge")}`;
  byId("figures").textContent = `${settings} · ${size}`;
  // Setting it at all would restyle the whole source.
  if (document.body.dataset.run !== `${state.run}`) document.body.dataset.run = `${state.run}`;
  runButtons.forEach((element, run) =>
    element.setAttribute("aria-pressed", `${run === state.run}`),
  );
});

/** @type {(pane: string, shown: boolean) => void} */
function showPane(pane, shown) {
  if (shown === !byId(pane).hidden) return;
  byId(pane).hidden = !shown;
  byId(`show-${pane}`).setAttribute("aria-pressed", `${shown}`);
  redraw();
}

for (const [pane, other] of [
  ["source", "graphs"],
  ["graphs", "source"],
]) {
  byId(`show-${pane}`).addEventListener("click", () => {
    showPane(pane, Boolean(byId(pane).hidden));
    if (byId(pane).hidden) showPane(other, true);
  });
}

function toggleTheme() {
  const { style } = document.documentElement;
  const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  style.colorScheme = (style.colorScheme || preferred) === "dark" ? "light" : "dark";
}

/**
 * Selects a position, or the next variable with this name or, failing that, this in its name.
 * @param {string} text
 */
function find(text) {
  const spot = spotFrom(text);
  const variables = data.items.filter(
    (item) => item.kind === "variable" && item.name.includes(text),
  );
  const exact = variables.filter((item) => item.name === text);
  if (spot !== undefined) select(spot);
  else step(exact.length ? exact : variables, 1);
  search.setCustomValidity(spot !== undefined || variables.length ? "" : "Nothing matches.");
}

search.addEventListener("input", () => search.setCustomValidity(""));
search.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && search.value.trim()) find(search.value.trim());
  if (event.key === "Escape") byId("source").focus();
});

/** @type {Record<string, () => void>} */
const shortcuts = {
  a: () => showRun((state.run + 1) % data.runs.length),
  c: toggleKind,
  d: () => step(differences, 1),
  D: () => step(differences, -1),
  f: () => step(findings(), 1),
  F: () => step(findings(), -1),
  g: () => {
    showPane("graphs", true);
    byId("canvas").focus();
  },
  s: () => {
    showPane("source", true);
    byId("source").focus();
  },
  t: toggleTheme,
  "+": () => zoom(1.25),
  "-": () => zoom(0.8),
  0: zoomToFit,
  "/": () => {
    search.focus();
    search.select();
  },
  "?": () => keysDialog.showModal(),
  Escape: () => select(null),
};

document.addEventListener("keydown", (event) => {
  if (isPlainKey(event) && event.key in shortcuts && !closest(event, "input, select, dialog")) {
    event.preventDefault();
    shortcuts[event.key]();
  }
});

byId("theme").addEventListener("click", toggleTheme);
byId("show-keys").addEventListener("click", shortcuts["?"]);

// Following a link notes where it was followed from, so that the browser's Back returns there.
document.addEventListener("click", (event) => {
  const target = closest(event, "a[data-spot]");
  if (!target || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (state.spot !== null) history.replaceState(null, "", `#${encodeURI(position(state.spot))}`);
  history.pushState(null, "", target.getAttribute("href"));
  select(Number(target.getAttribute("data-spot")));
});

function followAddress() {
  let place = location.hash.slice(1);
  try {
    place = decodeURI(place);
  } catch {
    // A `%` that was typed by hand stands for itself.
  }
  select(spotFrom(place) ?? null);
}

addEventListener("hashchange", followAddress);
followAddress();
