// Looks figures up in the report's data.

const places = new Map(data.places.map((place) => [place.id, place]));
const allSeries = data.series.map((series, index) => ({ ...series, index }));
const observed = allSeries.find((series) => series.kind === "observed");
const indicators = new Map(data.indicators.map((one, index) => [one.indicator, { ...one, index }]));
const FIRST_FLOW = indicators.get("births").index;
const elsewhere = new Map(data.elsewhere.map(([id, name, level, file]) => [id, { id, name, level, file }]));

// A record is a territory, series and year, and stands for a row of the columns in `data.fields`.
for (const place of data.places) {
  place.yearly = Object.fromEntries(place.spans.map(([series, first, years]) =>
    [series, Object.fromEntries(years.map((year, at) => [year, { row: first + at }]))]));
}

const unpacked = new Map();

/** One figure of a field. A column is stored as steps, and is added up when first needed. */
function cell(record, name, at) {
  const steps = record && data.fields[name]?.columns[at];
  if (!steps) return null;
  if (!unpacked.has(steps)) {
    let sum = 0;
    unpacked.set(steps, steps.map((step) => (step === null ? null : (sum += step) / data.fields[name].scale)));
  }
  return unpacked.get(steps)[record.row];
}

const field = (record, name) => (cell(record, name, 0) === null ? null : data.fields[name].columns.map((_, at) => cell(record, name, at)));
const figure = (record, name) => cell(record, "indicators", indicators.get(name).index);

const yearsOf = (place, series) => Object.keys(place?.yearly[series?.index] ?? {}).map(Number);
const seriesOf = (place) => allSeries.filter((series) => series.index in place.yearly);
const childrenOf = (place) => place.children.map((id) => places.get(id));

/** The link to a territory, on this page or on another of the same report. */
function address({ id }) {
  const { language, wantedProjection: projection, wantedScenario: scenario, wantedYear: year } = state;
  const choices = Object.entries({ language, projection, scenario, year }).filter(([, value]) => value);
  return (elsewhere.has(id) ? `${elsewhere.get(id).file}?${new URLSearchParams(choices)}` : "") + "#" + encodeURIComponent(id);
}

/** The series that gives a territory's figures for a year: the chosen one from its start, else history. */
function inForce(place, year, series = state.series) {
  return place?.yearly[series?.index]?.[year] ? series : observed;
}

const recordOf = (place, year, series) => place?.yearly[inForce(place, year, series)?.index]?.[year];

/** A series ends on a 1 January, so the flows shown for its last year are those of the year before. */
function flowYear(year, series = inForce(state.place, year)) {
  const own = yearsOf(state.place, series);
  return year === own.at(-1) && own.includes(year - 1) ? year - 1 : year;
}

const isStockIndicator = (name) => indicators.get(name).index < FIRST_FLOW;
const indicator = (place, year, name) => figure(recordOf(place, isStockIndicator(name) ? year : flowYear(year)), name);
const decimalsOf = (name) => ({ people: 0, "children per woman": 2 })[indicators.get(name).unit] ?? 1;
const shown = (name, value) => number(value, decimalsOf(name));
const unitOf = (name) => (indicators.get(name).unit === "people" ? "" : term("units", indicators.get(name).unit));
const hasFigures = (name) => data.fields.indicators.columns[indicators.get(name).index].some(isNumber);
const indicatorOptions = () => [...indicators.keys()].filter(hasFigures).map((name) => [name, indicatorName(name)]);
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
