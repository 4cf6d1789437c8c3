// Sets each scenario that has other homes against the one that is like it in all else.

import { byId, element, paragraph, showing, table } from "./elements.js";
import { ancestorsOf, baseYear, figure, indicatorName, recordOf, scenarios, seriesName, yearsOf } from "./figures.js";
import { needRows, needs } from "./planning.js";
import { plansInWords, plansOf } from "./plans.js";
import { state } from "./state.js";
import { difference, isNumber, number, say } from "./text.js";

/** The plans of each that the other lacks. */
function differences(place, pair) {
  const key = (plan) => JSON.stringify({ ...plan, scenario: null });
  const lists = pair.map((series) => plansOf(place, series)), keys = lists.map((plans) => new Set(plans.map(key)));
  return lists.map((plans, at) => plans.filter((plan) => !keys[1 - at].has(key(plan))));
}

function housingBlock(planned) {
  const { place } = state, baseline = scenarios().find((one) => one.scenario === planned.baseline);
  if (!baseline) return [];
  // Homes elsewhere may draw people from here, which the reader who chose that scenario wants to know.
  const pair = [baseline, planned], nearby = [place, ...(planned === state.series ? ancestorsOf(place).reverse() : [])];
  const plans = nearby.map((one) => differences(one, pair)).find((lists) => lists.flat().length);
  if (!plans) return [];
  const year = state.year > baseYear() ? state.year : yearsOf(place, baseline).at(-1);
  const records = pair.map((series) => recordOf(place, year, series)), names = pair.map(seriesName);
  const total = { label: indicatorName("population"), id: "population", of: (record) => figure(record, "population") };
  const chosen = [total, ...needs().filter((need) => ["school", "older", "housing"].includes(need.group))]
    .filter((need) => records.some((record) => need.of(record)));
  const rows = needRows(chosen, (need) => {
    const [without, built] = records.map((record) => need.of(record) ?? (need.id === "homes:new_dwellings" ? 0 : null));
    return [number(without), number(built), isNumber(without) && isNumber(built) ? difference(built - without) : "–"];
  });
  return element("div", { "data-scenario": planned.scenario },
    element("h2", {}, say("housing_title", { baseline: names[0], planned: names[1], year })),
    ...[1, 0].filter((at) => plans[at].length).map((at) => paragraph(say("only_in", { scenario: names[at] }), plansInWords(plans[at]))),
    table(["", ...names, say("difference")], rows),
    element("p", { class: "note" }, planned.control ? say("housing_controlled") : ""));
}

export function writeHousing() {
  const blocks = scenarios().flatMap(housingBlock);
  showing("housing", blocks.length);
  byId("housing").replaceChildren(...blocks);
}
