// Every indicator, beside the parent's.

import { graduatedNote, Marks, span } from "./change.js";
import { byId, element, fill, groupRow, row } from "./elements.js";
import {
  baseYear, flowYear, indicator, indicatorName, indicators, inForce, observed, places, recordOf, seriesName, shown,
  unitOf,
} from "./figures.js";
import { state } from "./state.js";
import { isNumber, say, sentences, term } from "./text.js";

const GROUPS = { population: "size", mean_age: "structure", child_dependency_16_64: "dependency", births: "movement",
  total_fertility: "fertility_and_mortality" };

export function writeSheet() {
  const parent = places.get(state.place.parent), years = [...new Set(span())], marks = new Marks();
  const beside = [state.place, ...(years.some((year) => recordOf(parent, year)) ? [parent] : [])];
  const shownIn = beside.flatMap((place) => years.map((year) => ({ place, year })));
  const rows = [];
  let group;
  for (const [name, { formula }] of indicators) {
    group = GROUPS[name] ?? group;
    const values = shownIn.map(({ place, year }) => indicator(place, year, name));
    if (!values.slice(0, years.length).some(isNumber)) continue;
    if (group) rows.push(groupRow(say(group), shownIn.length + 1));
    group = undefined;
    const label = [indicatorName(name), " ", element("small", {}, unitOf(name))];
    const title = state.language === "en" ? formula : undefined;
    const cells = shownIn.map(({ place, year }, at) => shown(name, values[at]) + marks.on(place, year, name));
    rows.push(row([label, ...cells], { "data-indicator": name, title }));
  }
  const nameOf = (place) => (parent?.name === state.place.name ? `${place.name} (${term("levels", place.level)})` : place.name);
  const headings = shownIn.map(({ place, year }) => element("th", { scope: "col" }, `${nameOf(place)} `, element("br", {}),
    year > baseYear() && inForce(place, year) !== observed ? `${year}, ${seriesName(state.series)}` : year));
  fill(byId("sheet"), [say("indicator"), ...headings], rows).closest("section").hidden = rows.length === 0;
  const isLast = flowYear(state.year) !== state.year;
  byId("sheet-note").textContent = sentences(marks.text, graduatedNote(years),
    isLast && say("last_flows", { year: state.year, before: state.year - 1 }));
}
