// Looks figures up in the report's data.

import { columns, data } from "./data.js";
import { element } from "./elements.js";
import { hashOf, state } from "./state.js";
import { number, say, term, words } from "./text.js";

/** @type {Map<string, Place>} */
export const places = new Map(data.places.map((place) => [place.id, place]));
/** @type {Series[]} */
export const allSeries = data.series.map((series, index) => ({ ...series, index, key: `${series.series}/${series.scenario}` }));
export const observed = allSeries.find((series) => series.kind === "observed");
/** @type {Map<string, Indicator>} */
export const indicators = new Map(data.indicators.map((one, index) => [one.indicator, { ...one, index }]));
const FIRST_FLOW = indicators.get("births").index;
/** @type {Map<string, {id: string, name: string, level: string, file: string}>} */
export const elsewhere = new Map(data.elsewhere.map(([id, name, level, file]) => [id, { id, name, level, file }]));

// A record is a territory, series and year, and stands for a row of the columns in `data.fields`.
for (const place of places.values()) {
  place.yearly = Object.fromEntries(place.spans.map(([series, first, years]) =>
    [series, Object.fromEntries(years.map((year, at) => [year, { row: first + at }]))]));
}

const unpacked = new Map();

/** A column, from the steps that figures.py packed. */
function unpack([start, width, isSmooth]) {
  let sum = 0, step = 0;
  return Array.from({ length: data.rows }, (_, row) => {
    let code = 0;
    for (let plane = width - 1; plane >= 0; plane--) code = code * 256 + columns[start + plane * data.rows + row];
    if (!code) return null;
    step = (isSmooth ? step : 0) + (code % 2 ? (code - 1) / 2 : -code / 2);
    return (sum += step);
  });
}

/** @type {(record: Row | undefined, name: string, at?: number) => number | null} */
export const cell = (record, name, at = 0) => {
  const column = record && data.fields[name]?.[at];
  if (!column) return null;
  if (!unpacked.has(column)) unpacked.set(column, unpack(column));
  return unpacked.get(column)[record.row];
};

export const field = (record, name) => (cell(record, name) === null ? null : data.fields[name].map((_, at) => cell(record, name, at)));
export const scaled = (units, name) => units && units / 10 ** decimalsOf(name);
export const figure = (record, name) => scaled(cell(record, "indicators", indicators.get(name).index), name);

export const yearsOf = (place, series) => Object.keys(place?.yearly[series?.index] ?? {}).map(Number);
/** @type {(place: Place) => Series[]} */
export const seriesOf = (place) => allSeries.filter((series) => series.index in place.yearly);
/** @type {(place: Place) => Place[]} */
export const childrenOf = (place) => place.children.map((id) => places.get(id));

/** The link to a territory, on this page or on another of the same report. */
export const address = ({ id }) => (elsewhere.get(id)?.file ?? "") + hashOf(id);
export const link = (place) => element("a", { href: address(place) }, place.name);

/** The series that gives a territory's figures for a year: the chosen one from its start, else history. */
export function inForce(place, year, series = state.series) {
  return place?.yearly[series?.index]?.[year] ? series : observed;
}

export const recordOf = (place, year, series) => place?.yearly[inForce(place, year, series)?.index]?.[year];

/** A series ends on a 1 January, so the flows shown for its last year are those of the year before. */
export function flowYear(year, series = inForce(state.place, year)) {
  const own = yearsOf(state.place, series);
  return year === own.at(-1) && own.includes(year - 1) ? year - 1 : year;
}

export const isStockIndicator = (name) => indicators.get(name).index < FIRST_FLOW;
export const yearOf = (name, year) => (isStockIndicator(name) ? year : flowYear(year));
export const indicator = (place, year, name, series = state.series) => figure(recordOf(place, yearOf(name, year), series), name);
export const decimalsOf = (name) => indicators.get(name).decimals;
export const shown = (name, value) => number(value, decimalsOf(name));
export const unitOf = (name) => (indicators.get(name).unit === "people" ? "" : term("units", indicators.get(name).unit));
const hasFigures = (name) => data.fields.indicators[indicators.get(name).index][1] > 0;
export const indicatorOptions = () => [...indicators.keys()].filter(hasFigures).map((name) => [name, indicatorName(name)]);
export const indicatorName = (name) => words().indicators[name] ?? indicators.get(name).name;

/** Every year of the current territory: its history, then the chosen series. */
export function timeline() {
  const years = new Set([...yearsOf(state.place, observed), ...yearsOf(state.place, state.series)]);
  return [...years].sort((a, b) => a - b);
}

export const baseYear = () => yearsOf(state.place, state.series)[0] ?? timeline()[0];
export const scenarios = () => seriesOf(state.place).filter((one) => one.series === state.series?.series);

export const isOf = (row, series) => row.projection === series?.series && row.scenario === series.scenario;

/** Where the chosen series took a component's rates from, in a territory or in those within it. */
export const sourcesOf = (place, component) => data.assumptions
  .filter((one) => one.component === component && isOf(one, state.series) && one.territories.includes(place.id));

export function seriesName(series) {
  if (series === observed) return say("observed");
  const scenario = term("scenarios", series.scenario);
  return series.series === state.series?.series ? scenario : `${term("series", series.series)}: ${scenario}`;
}

export function ancestorsOf(place) {
  const parent = places.get(place.parent);
  return parent ? [...ancestorsOf(parent), parent] : [];
}

export const descendantsOf = (place) => childrenOf(place).flatMap((child) => [child, ...descendantsOf(child)]);
