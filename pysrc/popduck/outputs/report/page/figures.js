// Looks figures up in the report's data.

const places = new Map(data.places.map((place) => [place.id, place]));
const allSeries = data.series.map((series, index) => ({ ...series, index }));
const observed = allSeries.find((series) => series.kind === "observed");
const indicators = new Map(data.indicators.map((one, index) => [one.indicator, { ...one, index }]));
const FIELD = Object.fromEntries(data.fields.map((name, index) => [name, index]));
const FIRST_FLOW = indicators.get("births").index;

const yearsOf = (place, series) => Object.keys(place?.yearly[series?.index] ?? {}).map(Number);
const seriesOf = (place) => allSeries.filter((series) => series.index in place.yearly);
const childrenOf = (place) => place.children.map((id) => places.get(id));
const field = (record, name) => record?.[FIELD[name]] ?? null;

/** The series that gives a territory's figures for a year: the chosen one from its start, else history. */
function inForce(place, year, series = state.series) {
  return place?.yearly[series?.index]?.[year] ? series : observed;
}

const recordOf = (place, year, series) => place?.yearly[inForce(place, year, series)?.index]?.[year];

function figure(record, name) {
  const whole = name === "population" ? field(record, "whole") : null;
  return whole ?? field(record, "indicators")?.[indicators.get(name).index] ?? null;
}

/** A series ends on a 1 January, so the flows shown for its last year are those of the year before. */
function flowYear(year) {
  const own = yearsOf(state.place, inForce(state.place, year));
  return year === own.at(-1) && own.includes(year - 1) ? year - 1 : year;
}

function indicator(place, year, name) {
  return figure(recordOf(place, indicators.get(name).index < FIRST_FLOW ? year : flowYear(year)), name);
}

function shown(name, value) {
  const { unit } = indicators.get(name);
  return number(value, unit === "people" ? 0 : unit === "children per woman" ? 2 : 1);
}

const indicatorName = (name) => words().indicators[name] ?? indicators.get(name).name;

/** Every year of the current territory: its history, then the chosen series. */
function timeline() {
  const years = new Set([...yearsOf(state.place, observed), ...yearsOf(state.place, state.series)]);
  return [...years].sort((a, b) => a - b);
}

const baseYear = () => yearsOf(state.place, state.series)[0] ?? timeline()[0];
const scenarios = () => seriesOf(state.place).filter((one) => one.series === state.series?.series);

function seriesName(series) {
  if (series === observed) return say("observed");
  const scenario = term("scenarios", series.scenario);
  return series.series === state.series?.series ? scenario : `${series.series}: ${scenario}`;
}

function ancestorsOf(place) {
  const parent = places.get(place.parent);
  return parent ? [...ancestorsOf(parent), parent] : [];
}

const descendantsOf = (place) => childrenOf(place).flatMap((child) => [child, ...descendantsOf(child)]);
