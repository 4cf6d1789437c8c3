// What was assumed, written from what the study asked for and from the results.

import { data } from "./data.js";
import { byId, element, paragraph, row, showing, table } from "./elements.js";
import {
  ancestorsOf, decimalsOf, figure, indicatorName, indicators, isOf, places, recordOf, scenarios, seriesName, shown,
  sourcesOf, yearsOf,
} from "./figures.js";
import { componentOfPlan, plansInWords, plansOf, someOf } from "./plans.js";
import { state } from "./state.js";
import { isNumber, number, say, sentences, term, words } from "./text.js";

const HEADLINES = { fertility: "total_fertility", mortality: "life_expectancy_female", migration: "net_migration" };
export const CENTRAL = ["medium", "central"];
/** Targets that follow from a plan, which is told in its own words. */
const OF_PLANS = ["housed", "new_residents", "displaced_residents", "extra_immigrants", "extra_emigrants"];

/** The territories of a partial parent are only some of its people, and do not add up to it. */
const addsUp = () => state.series.control && !(state.place.level === state.series.level && places.get(state.place.parent)?.isPartial);

/** The highest and lowest figures, where they lie beyond both ends by more than rounding. */
function extremes(name, values, years) {
  const ends = [values[0], values.at(-1)], [lowest, highest] = [Math.min(...values), Math.max(...values)];
  const margin = Math.max(1.5 / 10 ** decimalsOf(name), (highest - lowest) / 10);
  const reached = (key, value) => say(key, { value: shown(name, value), year: years[values.indexOf(value)] });
  return [highest > Math.max(...ends) + margin && reached("peak", highest), lowest < Math.min(...ends) - margin && reached("trough", lowest)];
}

/** A component's headline figure in the first and last projected years, here or else in the nearest area above. */
function applied(component) {
  const name = HEADLINES[component], years = yearsOf(state.place, state.series).slice(0, -1);
  const nearby = [state.place, ...(component === "migration" ? [] : ancestorsOf(state.place).reverse())];
  for (const place of nearby) {
    const values = years.map((year) => figure(recordOf(place, year, state.series), name));
    if (!values.length || !values.every(isNumber)) continue;
    const [from, to] = [values[0], values.at(-1)].map((value) => shown(name, value)), isFlat = new Set(values).size === 1;
    const sentence = sentences(say(`${component}_${isFlat ? "stays" : "goes"}`, { from, to, first: years[0], last: years.at(-1) }),
      ...extremes(name, values, years));
    return { isFlat, rises: values.at(-1) > values[0], sentence: place === state.place ? sentence : `${place.name}: ${sentence}` };
  }
  return {};
}

/** Where one set of rates or flows came from, and what was done to it. */
function provenance(source, { isFlat = false, rises = false }) {
  const { component, builder } = source, isCohorts = state.series.method === "components";
  if (source.has_table) return [say(component === "migration" ? "assumed_migration" : "assumed")];
  if (component === "migration" && !isCohorts) return [];
  const place = (name) => ({ place: name ?? say("each_territory") });
  const isUsual = component === "migration" && !isFlat;
  return [
    source.is_inferred && say(`inferred_${component}`),
    !source.is_inferred && source.has_rates && say(source.year ? "rates_until" : "rates_from", { ...place(source.rates_from), year: source.year }),
    source.is_calibrated && say(`calibrated_${component}`, place(source.calibrated_to)),
    source.falls_as_usual && rises && say("falls_as_usual"),
    isUsual && words().builders[builder],
    isUsual && source.migration_reverts && !source.has_levels && say("migration_reverts"),
    source.has_levels && say("bent"),
  ].filter(Boolean);
}

/** The figures that the study set, here or for an area above, and where they could not be met. */
function targets(component) {
  const componentOf = (measure) => (/fertility|birth/.test(measure) ? "fertility" : /life_expectancy|death|mortality/.test(measure) ? "mortality" : "migration");
  const own = data.asked.filter((one) => isOf(one, state.series) && componentOf(one.measure) === component
    && [state.place.id, ...state.place.above].includes(one.territory_id) && (one.worst || !OF_PLANS.includes(one.measure))
    && (indicators.has(one.measure) || one.measure in words().asked));
  return someOf(own.map(({ measure, territory_id: id, year, asked, worst }) => {
    const isIndicator = indicators.has(measure), show = (value) => (isIndicator ? shown(measure, value) : number(value));
    return sentences(
      say("asked", { measure: isIndicator ? indicatorName(measure) : term("asked", measure), place: places.get(id).name, asked: show(asked), year }),
      worst && say("not_met", { year: worst.year, asked: show(worst.asked), applied: show(worst.applied) }));
  }));
}

function assumption(component) {
  const { place, series } = state, result = applied(component), hypothesis = series.hypotheses[component];
  const sources = sourcesOf(place, component), isMigration = component === "migration" && sources.length > 0;
  const isVaried = hypothesis && !CENTRAL.includes(hypothesis) && sources.some((one) => !one.has_table && !one.has_levels);
  const origins = new Set(sources.map((source) => provenance(source, result).join("\n")));
  const text = sentences(
    result.sentence,
    origins.size > 1 && say("sources_differ"),
    ...new Set([...origins].flatMap((one) => one.split("\n"))),
    isVaried && series.varies.includes(component) && say("varied", { name: term("scenarios", hypothesis) }),
    ...targets(component),
    isMigration && series.method !== "components" && say("migration_follows"),
    isMigration && addsUp() && say("migration_controlled"),
    plansInWords(plansOf(place, series).filter((plan) => componentOfPlan(plan) === component)),
  );
  return text ? element("li", { "data-component": component }, element("strong", {}, say(`of_${component}`) + ". "), text) : [];
}

/** Where the figures of a series come from, if they were not made in this build. */
export function whose(series) {
  const edition = data.editions.find((one) => one.edition === series), name = term("series", series);
  return edition ? say("frozen", { name, date: edition.date }) : say("published", { name });
}

export function writeAssumptions() {
  const { place, series } = state;
  if (!showing("assumptions", series)) return;
  const years = yearsOf(place, series), [first, last] = [years[0], years.at(-2) ?? years[0]];
  const control = series.control && say(series.control === "observed" ? "control_observed" : addsUp() ? "control" : "control_partial",
    { control: term("series", series.control) });
  const names = ["total_fertility", "life_expectancy_male", "life_expectancy_female", "net_migration"]
    .filter((name) => isNumber(figure(recordOf(place, first), name)));
  const rows = scenarios().map((one) => row([
    seriesName(one),
    ...names.map((name) => [first, last].map((year) => shown(name, figure(recordOf(place, year, one), name))).join(" → ")),
  ], { class: one === series ? "current" : undefined }));
  const items = Object.keys(HEADLINES).flatMap(assumption);
  byId("assumptions").replaceChildren(
    paragraph(
      say("in_scenario", { scenario: seriesName(series), projection: term("series", series.series) }),
      series.kind === "published" ? whose(series.series) : term("methods", series.method),
      series.preset && say("preset", { name: term("presets", series.preset) }), control, say("not_a_forecast")),
    ...(items.length ? [element("ul", {}, ...items)] : []),
    ...(names.length ? [table([`${say("scenario")}, ${first} → ${last}`, ...names.map(indicatorName)], rows)] : []),
  );
}
