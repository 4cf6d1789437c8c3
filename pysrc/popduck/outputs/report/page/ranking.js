// The table of the territories inside the current one, or else of those beside it.

import { changeOf, Marks, span } from "./change.js";
import { byId, element, fill, offer, offered, offerMore, row, showing } from "./elements.js";
import {
  decimalsOf, descendantsOf, indicatorName, indicatorOptions, link, places, recordOf, shown, yearOf,
} from "./figures.js";
import { choices, choose, state } from "./state.js";
import { difference, isNumber, number, say, sentences, signed, term, words } from "./text.js";

export const SHORT_RANKING = 12;

/** `left` counts those of the level that the study has and this report has not. */
export function compared() {
  const area = state.place.children.length ? state.place : places.get(state.place.parent);
  const inside = new Set(area ? descendantsOf(area) : []);
  for (const zone of places.values()) {
    if (zone.isZone && zone !== area && (inside.has(places.get(zone.parent)) || (area && zone.parent === area.id))) inside.add(zone);
  }
  const at = (level) => [...inside].filter((place) => place.level === level);
  const counted = (level) => at(level).filter((place) => recordOf(place, state.year));
  const levels = [...new Set([...inside].map((place) => place.level))].filter((level) => counted(level).length)
    .sort((a, b) => counted(b).length - counted(a).length);
  const level = levels.find((one) => one === choices["ranking-level"]) ?? levels[0];
  return { area, levels, level, members: counted(level), left: Math.max((area?.sizes[level] ?? 0) - at(level).length, 0) };
}

function heading(key, label, sort) {
  const onclick = () => {
    choose({ sort: key, ascending: (key === sort ? !choices.ascending : key === "place") ? "yes" : "" });
    byId("ranking").querySelector(`[data-sort="${key}"]`).focus();
  };
  const order = key !== sort ? undefined : choices.ascending ? "ascending" : "descending";
  return element("th", { scope: "col", "aria-sort": order }, element("button", { onclick, "data-sort": key }, label));
}

/** Equal figures share a rank, as in `=3.`. */
function rankOf(value, values) {
  const first = values.indexOf(value);
  return value === null ? "" : `${first === values.lastIndexOf(value) ? "" : "="}${first + 1}. `;
}

export function writeRanking() {
  const { area, levels, level, members, left } = compared();
  if (!showing("ranking", members.length > 1 || levels.length > 1 || (members.length && members[0] !== state.place))) return;
  const name = offered("ranking-indicator", indicatorOptions()), years = span(), marks = new Marks();
  byId("ranking-title").textContent = say(left ? "some_within" : "ranking", { place: area.name });
  offer("ranking-level", levels.map((one) => [one, term("levels", one)]), level);

  const entries = members.map((place) => ({ place, ...changeOf(place, name, years) }));
  const [before, after] = years.map((year) => `${indicatorName(name)} ${yearOf(name, year)}`);
  const has = (key) => key === "place" || key === "after" || (years[0] < years[1] && entries.some((entry) => isNumber(entry[key])));
  const labels = Object.entries({ place: say("territory"), before, after, change: say("change"), percent: `${say("change")}\u00a0%` })
    .filter(([key]) => has(key));
  const keys = labels.map(([key]) => key);
  const sort = [choices.sort, name === "population" && "percent", "after"].find((key) => keys.includes(key));
  const names = new Intl.Collator(words().numbers), sign = choices.ascending ? 1 : -1;
  const byName = (a, b) => names.compare(a.place.name, b.place.name);
  entries.sort((a, b) => (sort === "place" ? sign * byName(a, b)
    : Number(a[sort] === null) - Number(b[sort] === null) || sign * (a[sort] - b[sort]) || byName(a, b)));
  const values = entries.map((entry) => entry[sort]), isLevel = entries.length > 1 && new Set(values).size === 1;

  const rows = entries.flatMap((entry, at) => {
    const { place } = entry;
    if (at >= SHORT_RANKING && !choices["ranking-more"] && place !== state.place) return [];
    const cells = {
      before: () => shown(name, entry.before) + marks.on(place, years[0], name),
      after: () => shown(name, entry.after) + marks.on(place, years[1], name),
      change: () => difference(entry.change, decimalsOf(name)) + marks.onChange(entry),
      percent: () => signed(entry.percent),
    };
    const rank = left || isLevel || sort === "place" ? "" : rankOf(entry[sort], values);
    return row([[element("small", {}, rank), link(place)], ...keys.slice(1).map((key) => cells[key]())],
      { class: place === state.place ? "current" : undefined, "data-id": place.id });
  });
  fill(byId("ranking"), labels.map(([key, label]) => heading(key, label, sort)), rows);
  byId("ranking-note").textContent = sentences(
    left && say("some_note", { count: number(area.sizes[level] - left), all: number(area.sizes[level]) }),
    isLevel && values[0] !== null && say("all_equal"), marks.text);
  offerMore("ranking-more", entries.length, SHORT_RANKING);
}
