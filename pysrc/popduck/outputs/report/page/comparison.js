// Sets every series of a territory side by side: scenarios, earlier editions, and other publishers.

import { band, scenarioLine, yearMarks } from "./charts.js";
import { byId, fill, offered, row, showing } from "./elements.js";
import {
  decimalsOf, field, figure, flowYear, indicatorName, indicatorOptions, isStockIndicator, observed, recordOf, scaled,
  scenarios, seriesName, seriesOf, shown, yearsOf,
} from "./figures.js";
import { BLUE, DASHES, draw, INK, OTHERS, plain } from "./plotting.js";
import { state } from "./state.js";
import { isNumber, say } from "./text.js";

const COMPARED = ["population", "mean_age", "ageing_index_0_15", "total_dependency_16_64", "total_fertility",
  "life_expectancy_male", "life_expectancy_female"];

export function drawComparison() {
  const { place } = state, all = seriesOf(place);
  if (!showing("comparison", all.some((series) => series !== observed))) return;
  const known = (series, name) => yearsOf(place, series).filter((year) => isNumber(figure(recordOf(place, year, series), name)));
  const options = indicatorOptions().filter(([name]) => all.some((series) => known(series, name).length));
  const name = offered("comparison-indicator", options);
  byId("comparison-title").textContent = `${say("comparison")}: ${indicatorName(name)}`;

  // One colour for each scenario of the chosen projection, as in the first chart, and one for each other series.
  const own = scenarios().filter((one) => one !== state.series), names = [...new Set(all.map((one) => one.series))];
  const lines = all.filter((series) => known(series, name).length).map((series) => {
    const at = all.filter((one) => one.series === series.series).indexOf(series);
    const line = series === observed ? { color: INK, width: 2.5 }
      : series === state.series ? { color: BLUE, width: 3 }
        : own.includes(series) ? scenarioLine(own.indexOf(series))
          : { color: OTHERS[names.indexOf(series.series) % OTHERS.length], dash: ["solid", ...DASHES][at % 5], width: 1.4 };
    const x = known(series, name), y = x.map((year) => figure(recordOf(place, year, series), name));
    return { x, y, line, name: plain(seriesName(series)), mode: x.length > 1 ? "lines" : "markers" };
  });
  const drawn = band((year) => field(recordOf(place, year), `drawn:${name}`)?.map((units) => scaled(units, name)), BLUE, 0.15, { name: say("range", { level: 80 }) });
  draw("comparison", [...drawn, ...lines], { shapes: yearMarks(), yaxis: { hoverformat: `,.${decimalsOf(name)}f` } });

  // A series that ends sooner is shown in its last year.
  const rows = all.flatMap((series) => {
    const year = yearsOf(place, series).findLast((one) => one <= state.year);
    const value = (one) => figure(recordOf(place, isStockIndicator(one) ? year : flowYear(year, series), series), one);
    return year ? [{ series, year, values: COMPARED.map(value) }] : [];
  });
  const filled = COMPARED.filter((_, at) => rows.some(({ values }) => isNumber(values[at])));
  fill(byId("comparison-table"), [say("series"), say("year"), ...filled.map(indicatorName)], rows.map(({ series, year, values }) =>
    row([seriesName(series), year, ...filled.map((one) => shown(one, values[COMPARED.indexOf(one)]))],
      { class: series === state.series ? "current" : undefined, "data-series": series.key })));
}
