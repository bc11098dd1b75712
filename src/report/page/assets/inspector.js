// The inspector: what is known of the selection, and of the whole program.

import { data, differences, itemsAt, position } from "./data.js";
import { button, byId, html } from "./dom.js";
import { spotsOf } from "./listing.js";
import { currentRun, state, step, watch } from "./state.js";
import { link, paged, placeList, quiet, valueList, valueText } from "./values.js";

/** @import { Item } from "./data.js" */

/** For each kind of fact: its heading, what an empty set means, and what no set means. */
const WORDING = {
  variable: ["Values", "", "Never bound."],
  call: ["Callees", "Reached, and calls nothing.", "Never reached."],
  procedure: ["Body", "Can be entered.", "Never entered."],
  branch: ["Branch", "Can be taken.", "Never taken."],
  result: ["Result", "", "Never returns."],
};

/** @type {(text: string, controls?: HTMLElement[]) => HTMLElement} */
const heading = (text, controls = []) => html("h3", {}, [html("span", {}, [text]), ...controls]);

/** @type {(item: Item) => HTMLElement} */
const itemName = (item) => html("span", {}, [html("code", {}, [item.name])]);

/** The findings that are listed and stepped through. Possible faults show only on selection. */
export const findings = () => currentRun().remarks.filter((r) => r.severity !== "possible");

/**
 * What each analysis says, once if they agree.
 * @type {(kind: keyof typeof WORDING, sets: (number | null)[]) => HTMLElement[]}
 */
function facts(kind, sets) {
  const [title, ifEmpty, ifAbsent] = WORDING[kind];
  const agree = sets.every((set) => set === sets[0]);
  return (agree ? [sets[0]] : sets).flatMap((set, run) => {
    const speakers = agree ? data.runs : [data.runs[run]];
    const by = data.runs.length > 1 ? ` by ${speakers.map(({ name }) => name).join(" and ")}` : "";
    const isComplete = speakers.some(({ complete }) => complete);
    if (set === null)
      return [heading(title + by), quiet(isComplete ? ifAbsent : "None found so far.")];
    if (!data.sets[set].length) return [heading(title + by), quiet(ifEmpty)];
    const other = agree ? set : sets[1 - run];
    return [heading(title + by), valueList(set, other === null ? [] : data.sets[other])];
  });
}

/** @param {Item} procedure */
function callersOf(procedure) {
  const name = `lambda@${position(procedure.spot)}`;
  const value = data.values.findIndex(([text]) => text === name);
  const holds = data.sets.map((set) => set.includes(value));
  const calls = data.items.filter(
    ({ kind, sets }) => kind === "call" && holds[sets[state.run] ?? -1],
  );
  const sections = calls.length ? [heading("Called at"), placeList(calls, itemName)] : [];
  if (data.sets[currentRun().escaped].includes(value))
    sections.push(quiet("It has escaped, so any call of unknown can enter it."));
  return sections;
}

/** @param {Item} item */
function itemSection(item) {
  const scope = data.scopes.findIndex(({ spot }) => spot === item.spot);
  const isWidened = item.kind === "procedure" && currentRun().graphs.widened.includes(scope);
  return html("section", {}, [
    html("h2", {}, [item.name]),
    quiet(`${isWidened ? "widened " : ""}${item.kind} at ${position(item.spot)}`),
    ...facts(item.kind, item.sets),
    ...(item.kind === "procedure" ? callersOf(item) : []),
  ]);
}

/** @param {number} spot */
function spotSections(spot) {
  const remarks = currentRun().remarks.filter((remark) => remark.spot === spot);
  const others = state.token ? spotsOf(state.token).slice(1) : [];
  const named = others.flatMap((other) => itemsAt.get(other) ?? []);
  const sections = [
    ...(itemsAt.get(spot) ?? []).map(itemSection),
    ...remarks.map((r) => html("p", { class: `remark ${r.severity}` }, [r.message])),
    ...stacksAt(spot),
    ...(named.length ? [heading("Names"), placeList(named, itemName)] : []),
  ];
  return sections.length ? sections : [quiet(`The form at ${position(spot)}.`)];
}

/** @type {(title: string, map: number | null) => HTMLElement[]} */
function mapSection(title, map) {
  if (map === null)
    return [heading(title), quiet("Left out, to keep the page small. A dump has it.")];
  const entries = currentRun().graphs.maps[map];
  const list = paged(html("dl", { class: "map" }), entries, ([key, set]) =>
    html("div", {}, [html("dt", {}, [valueText(key)]), html("dd", {}, [valueList(set)])]),
  );
  return [heading(title), entries.length ? list : quiet("Empty.")];
}

/** @param {number | null} spot */
function stacksAt(spot) {
  const found = currentRun().graphs.stacks.find(([at]) => at === spot);
  return found ? mapSection("On any stack at this place", found[1]) : [];
}

/** @param {number} configuration */
function configurationSections(configuration) {
  const { details, maps } = currentRun().graphs;
  const [id, spot, , context, environment, store, stack, collected] = details[configuration];
  const place = spot === null ? "built-in code" : link(spot, [position(spot)]);
  const hasEnvironment = environment === null || maps[environment].length > 0;
  return [
    html("h2", {}, [id]),
    html("p", { class: "quiet" }, ["configuration at ", place, context && `, context ${context}`]),
    ...mapSection("Store", store),
    ...mapSection("Stack summary", stack),
    ...stacksAt(spot),
    heading("Collected on the way here"),
    data.sets[collected].length ? valueList(collected) : quiet("Nothing."),
    ...(hasEnvironment ? mapSection("Environment", environment) : []),
  ];
}

/** @type {(title: string, places: {spot: number}[]) => HTMLElement} */
const stepper = (title, places) =>
  heading(`${title}s (${places.length.toLocaleString("en")})`, [
    button("‹", () => step(places, -1), { "aria-label": `Previous ${title.toLowerCase()}` }),
    button("›", () => step(places, 1), { "aria-label": `Next ${title.toLowerCase()}` }),
  ]);

function overviewSections() {
  const results = data.runs.map(({ result }) => (data.sets[result].length ? result : null));
  const sections = facts("result", results);
  if (differences.length) {
    sections.push(stepper("Difference", differences), placeList(differences, itemName));
  } else if (data.runs.length > 1) {
    sections.push(heading("Differences"), quiet("None in any variable, call or branch."));
  }
  const { escaped } = currentRun();
  if (data.sets[escaped].length)
    sections.push(heading("Escaped, so that unknown can be any of them"), valueList(escaped));
  if (findings().length) {
    const list = placeList(findings(), ({ severity, message }) =>
      html("span", { class: severity, title: message }, [message]),
    );
    sections.push(stepper("Finding", findings()), list);
  }
  return sections;
}

function selectionSections() {
  if (typeof state.node === "number") return configurationSections(state.node);
  if (state.spot !== null) return spotSections(state.spot);
  return [
    quiet("Choose a variable for its values, a call for its callees, or a node for its store."),
  ];
}

/** The analysis that the overview shows. */
let overviewRun = -1;

watch(() => {
  const [selection, overview] = [byId("selection"), byId("overview")];
  const hadFocus = selection.contains(document.activeElement);
  selection.replaceChildren(...selectionSections());
  selection.scrollTop = 0;
  if (hadFocus) selection.focus();

  if (overviewRun !== state.run) overview.replaceChildren(...overviewSections());
  overviewRun = state.run;
  overview.querySelector("[aria-current]")?.removeAttribute("aria-current");
  overview
    .querySelector(`.places [data-spot="${state.spot}"]`)
    ?.setAttribute("aria-current", "true");
});
