// How far to trust a projection: its ranges, and the errors of earlier ones, here and in places like it.

import { CENTRAL, whose } from "./assumptions.js";
import { data } from "./data.js";
import { byId, element, paragraph, row, showing, table } from "./elements.js";
import { baseYear, field, indicator, indicatorName, recordOf, yearsOf } from "./figures.js";
import { state } from "./state.js";
import { between, number, percent, say, signed, term, words } from "./text.js";

function ranges() {
  const rangeIn = (year) => field(recordOf(state.place, year), "range");
  const years = yearsOf(state.place, state.series).slice(1).filter(rangeIn);
  if (!years.length) return [];
  const rows = years.filter((year) => (year - baseYear()) % 5 === 0 || year === years.at(-1)).map((year) => {
    const [lowest, low, high, highest, , isUntested] = rangeIn(year), people = indicator(state.place, year, "population");
    return row([year + (isUntested ? "*" : ""), number(people), between(low, high), between(lowest, highest)]);
  });
  const headings = [say("year"), indicatorName("population"), say("range", { level: 80 }), say("range", { level: 95 })];
  return [
    paragraph(say(field(recordOf(state.place, years[0]), "trajectories") ? "ranges_drawn" : "ranges_from")),
    table(headings, rows),
    element("p", { class: "note" }, years.some((year) => rangeIn(year)[5]) ? "* " + say("untested") : ""),
  ];
}

/** Projections of this very territory whose years have since been observed. */
function ownPast() {
  const items = data.ownPast.filter((one) => one.territory_id === state.place.id).map((one) => element("li", {}, [
    say("own_past", { name: term("series", one.projection), base: one.base_year, year: one.year, projected: number(one.projected),
      observed: number(one.observed), error: signed(one.error) }),
    one.is_within_80 !== null && say(one.is_within_80 ? "own_past_inside" : "own_past_outside"),
    one.control === "observed" && say("backtest_controlled"),
    one.recipe && state.series.recipe && say(one.recipe === state.series.recipe ? "backtest_same" : "backtest_other"),
    !one.recipe && whose(one.projection),
  ].filter(Boolean).join(" ")));
  if (!items.length) return [];
  return [element("h3", {}, say("own_past_title", { place: state.place.name })), element("ul", { id: "own-past" }, ...items)];
}

/** The back-tests at the level of the chosen projection, each in its central scenario. Those of the same method come first. */
function backtests() {
  const own = data.backtests.filter((one) => one.level === state.series.level);
  const isOther = (one) => (one.recipe === state.series.recipe ? 0 : 2) + (CENTRAL.includes(one.scenario) ? 0 : 1);
  const totals = own.filter((one) => one.size_class === "all").sort((a, b) => isOther(a) - isOther(b));
  return totals.filter((one, at) => totals.findIndex((other) => other.projection === one.projection) === at).flatMap((test) => [
    paragraph(
      say("backtest", { base: test.base_year, year: test.base_year + test.years_ahead, name: term("series", test.projection),
        level: term("levels", test.level), count: number(test.territories), median: percent(test.median), p90: percent(test.p90) }),
      test.control === "observed" && say("backtest_controlled"),
      test.recipe !== state.series.recipe && say("backtest_other")),
    table(["size_class", "territories", "typical_error", "large_error"].map((key) => say(key)), own
      .filter((one) => one.projection === test.projection && one.scenario === test.scenario && one !== test)
      .map((one) => row([one.size_class.replaceAll(",", words().separators[1]), number(one.territories), percent(one.median), percent(one.p90)]))),
  ]);
}

export function writeAccuracy() {
  if (!showing("accuracy", state.series)) return;
  const [ranged, tests] = [ranges(), [...ownPast(), ...backtests()]];
  const untested = paragraph(say(ranged.length ? "no_own_past" : "no_backtest", { place: state.place.name }));
  byId("accuracy").replaceChildren(...ranged, ...(tests.length ? tests : [untested]));
}
