// The charts of population, age and change.

import { data } from "./data.js";
import { byId, offer } from "./elements.js";
import {
  baseYear, field, figure, flowYear, indicatorName, observed, recordOf, scenarios, seriesName, seriesOf, timeline,
  yearsOf,
} from "./figures.js";
import { BLUE, COLOURS, DASHES, draw, GREEN, INK, ORANGE, plain, RED, SKY } from "./plotting.js";
import { choices, state } from "./state.js";
import { between, isNumber, number, percent, say } from "./text.js";

/** Shades the projected years, and marks the chosen one. */
export function yearMarks(offset = 0) {
  const tall = { yref: "paper", y0: 0, y1: 1, layer: "below" };
  const own = yearsOf(state.place, state.series);
  const future = { ...tall, type: "rect", x0: own[0] + offset, x1: own.at(-1) + offset, line: { width: 0 } };
  const x = offset ? flowYear(state.year) : state.year;
  const mark = { ...tall, type: "line", x0: x, x1: x, line: { color: "#8895a1", width: 1, dash: "dot" } };
  return own.length ? [{ ...future, fillcolor: "rgba(18,57,91,.04)" }, mark] : [mark];
}

/** A shaded band over the years in which `limits` gives a lower and an upper figure, or nothing if it never does. */
export function band(limits, colour, opacity, more) {
  const years = yearsOf(state.place, state.series).filter(limits), back = years.toReversed();
  const y = [...years.map((year) => limits(year)[0]), ...back.map((year) => limits(year)[1])];
  const fillcolor = colour + Math.round(255 * opacity).toString(16);
  return years.length ? [{ x: [...years, ...back], y, mode: "none", fill: "toself", hoverinfo: "skip", fillcolor, legendrank: 2000, ...more }] : [];
}

export const scenarioLine = (at) => ({ color: COLOURS[at % 5], dash: DASHES[at % 4], width: 1.8 });

function populationLine(series, line) {
  const x = yearsOf(state.place, series);
  const y = x.map((year) => figure(recordOf(state.place, year, series), "population"));
  return { x, y, line, name: plain(seriesName(series)), mode: x.length > 1 ? "lines" : "markers" };
}

export function drawPopulation() {
  const rangeIn = (year) => field(recordOf(state.place, year), "range");
  const years = yearsOf(state.place, state.series).filter(rangeIn);
  const fan = (level, lower, upper, opacity) => band((year) => rangeIn(year) && [rangeIn(year)[lower], rangeIn(year)[upper]],
    BLUE, opacity, { name: say("range", { level }), legendrank: 2000 + level });
  const others = scenarios().filter((one) => one !== state.series);
  const text = yearsOf(state.place, state.series).map(rangeIn)
    .map((range) => (range ? plain(` (${say("range", { level: 80 })}: ${between(range[1], range[2])})`) : ""));
  draw("population", [
    ...fan(95, 0, 3, 0.1), ...fan(80, 1, 2, 0.2),
    ...(yearsOf(state.place, observed).length ? [populationLine(observed, { color: INK, width: 2.5 })] : []),
    ...(state.series ? [{ ...populationLine(state.series, { color: BLUE, width: 3 }), text, hovertemplate: "%{y:,.0f}%{text}" }] : []),
    ...others.map((one, at) => populationLine(one, scenarioLine(at))),
  ], { shapes: yearMarks() });
  const untested = years.find((year) => rangeIn(year)[5]);
  byId("range-note").textContent = [
    ...data.boundaries.filter(([id]) => id === state.place.id).map(([, year]) => say("boundary", { year })),
    years.length && say(field(recordOf(state.place, years[0]), "trajectories") ? "ranges_drawn" : "range_note"),
    years.some((year) => rangeIn(year)[4]) && say("conditional"),
    untested && say("beyond_history", { year: untested }),
  ].filter(Boolean).join(" ");
}

/** Men and women by age group, in people or in percent. */
function pyramidOf(record) {
  const cells = field(record, "pyramid")?.map(Number);
  if (!cells) return null;
  const scale = choices.percent ? 100 / (cells.reduce((sum, cell) => sum + cell, 0) || 1) : 1;
  return [cells.slice(0, cells.length / 2), cells.slice(cells.length / 2)].map((side) => side.map((n) => n * scale));
}

function chooseOverlay() {
  const hasPyramid = (series, year) => field(state.place.yearly[series.index][year], "pyramid");
  const pyramidYears = (series) => yearsOf(state.place, series).filter((year) => hasPyramid(series, year));
  const options = seriesOf(state.place).filter((series) => pyramidYears(series).length);
  const usual = options.includes(observed) ? observed : options[0];
  const series = choices.overlay === "none" ? undefined : options.find((one) => one.key === choices.overlay) ?? usual;
  const years = series ? pyramidYears(series) : [];
  const isSame = choices["overlay-year"] === "same", wanted = isSame ? state.year : Number(choices["overlay-year"]) || baseYear();
  const year = years.reduce((best, one) => (Math.abs(one - wanted) < Math.abs(best - wanted) ? one : best), years[0]);
  const named = options.map((one) => [one.key, seriesName(one)]);
  offer("overlay", [["none", say("nothing")], ...named], series?.key ?? "none");
  offer("overlay-year", [["same", say("same_year")], ...years.map((one) => [one, one])], isSame ? "same" : year);
  return { series, year, everyYear: options.flatMap((one) => pyramidYears(one).map((at) => [one, at])) };
}

export function drawPyramid() {
  const { series, year, everyYear } = chooseOverlay();
  const own = pyramidOf(recordOf(state.place, state.year));
  const other = series && pyramidOf(recordOf(state.place, year, series));
  const ages = Array.from({ length: data.openAge / 5 + 1 }, (_, group) => group);
  const labels = ages.map((group) => (group * 5 < data.openAge ? `${group * 5}-${group * 5 + 4}` : `${group * 5}+`));
  const show = choices.percent ? percent : number;
  const bars = (own ?? []).map((side, isWomen) => ({
    type: "bar", orientation: "h", y: ages, x: side.map((n) => (isWomen ? n : -n)),
    name: `${indicatorName(isWomen ? "women" : "men")} ${state.year}`, marker: { color: isWomen ? ORANGE : SKY },
    hovertext: side.map((n, group) => `${labels[group]}: ${show(n)}` + (other ? ` (${show(other[isWomen][group])})` : "")),
    hoverinfo: "text+name",
  }));
  const outlines = (other || []).map((side, isWomen) => ({
    x: [0, ...side.flatMap((n) => (isWomen ? [n, n] : [-n, -n])), 0],
    y: [-0.5, ...ages.flatMap((group) => [group - 0.5, group + 0.5]), ages.length - 0.5],
    name: `${plain(seriesName(series))} ${year}`, mode: "lines", line: { color: INK, width: 1.5 },
    showlegend: !isWomen, legendgroup: "overlay", hoverinfo: "skip",
  }));
  // One scale for every year, so that moving the year shows change and not a new axis.
  const widths = everyYear.map(([one, at]) => Math.max(...pyramidOf(recordOf(state.place, at, one)).flat()));
  const widest = Math.max(1, ...widths) * 1.03;
  const power = 10 ** Math.floor(Math.log10(widest / 2));
  const step = Math.max(1, power * [5, 2, 1].find((times) => times * power <= widest / 2));
  const tickvals = [-4, -3, -2, -1, 0, 1, 2, 3, 4].map((n) => n * step * (widest / step > 3.5 ? 2 : 1));
  const tick = (value) => show(Math.abs(value), 0);
  draw("pyramid", [...bars, ...outlines], {
    barmode: "overlay", bargap: 0.1, hovermode: "closest",
    xaxis: { range: [-widest, widest], tickvals, ticktext: tickvals.map(tick), tickangle: 0, showgrid: true },
    yaxis: { tickvals: ages, ticktext: labels, showgrid: false, zeroline: false, range: [-0.6, ages.length - 0.4] },
  });
}

export function drawComponents() {
  const x = timeline();
  const values = (name) => x.map((year) => figure(recordOf(state.place, year), name));
  const bars = Object.entries({ births: GREEN, deaths: RED, net_migration: SKY }).map(([name, color]) => ({
    type: "bar", x, y: values(name).map((n) => n && (name === "deaths" ? -n : n)), name: indicatorName(name), marker: { color },
  }));
  const total = { x, y: values("total_growth"), name: indicatorName("total_growth"), mode: "lines", line: { color: INK } };
  const traces = [...bars, total].filter((trace) => trace.y.some(isNumber));
  draw("components", traces, { barmode: "relative", bargap: 0.15, shapes: yearMarks(-0.5) });
}
