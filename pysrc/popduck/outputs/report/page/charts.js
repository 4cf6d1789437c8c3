// The charts of population, age and change. Colours are Okabe and Ito's, and lines differ in their dashes or labels as well.

const INK = "#1c2733", BLUE = "#0072b2", SKY = "#56b4e9", ORANGE = "#e69f00", RED = "#d55e00";
const GREEN = "#009e73", PURPLE = "#cc79a7", GRID = "#e6ebef";
const COLOURS = [RED, GREEN, PURPLE, ORANGE, SKY, BLUE];
const OTHERS = ["#6b7680", "#8c510a", "#5e3c99", "#01665e", "#b8a000"];
const DASHES = ["dash", "dot", "dashdot", "longdash"];

/** Plotly reads some HTML in labels. */
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("%", "&#37;");

/** Charts wait here until it is known which sections show, and so how wide each is. */
const waiting = new Map();

function draw(id, traces, layout = {}) {
  if (showing(id, traces.length)) waiting.set(id, [traces, layout]);
}

let timer;

/** Plots those in view at once, and the rest one by one, so that the page answers meanwhile. */
function plotWaiting() {
  const page = document.documentElement.classList;
  const isUrgent = (id) => {
    const { top, bottom } = byId(id).getBoundingClientRect();
    return page.contains("printing") || (bottom > 0 && top < innerHeight);
  };
  const plotSome = (ids) => {
    for (const id of ids) {
      plot(id, ...waiting.get(id));
      waiting.delete(id);
    }
    page.toggle("drawn", !waiting.size);
    if (waiting.size) timer = setTimeout(() => plotSome([...waiting.keys()].slice(0, 1)));
  };
  clearTimeout(timer);
  if (window.Plotly) plotSome([...waiting.keys()].filter(isUrgent));
}

function plot(id, traces, { xaxis, yaxis, ...layout }) {
  const node = byId(id);
  if (state.place) node.setAttribute("aria-label", `${say(id)}: ${state.place.name}`);
  const axis = { fixedrange: true, automargin: true, gridcolor: GRID, zerolinecolor: "#8895a1" };
  const size = node.clientHeight < 300 && node.clientWidth < 400 ? 9 : node.clientWidth < 400 ? 11 : 12;
  Plotly.react(node, traces, {
    width: node.clientWidth,
    height: node.clientHeight,
    margin: { t: 8, r: 14, b: 28, l: 36 },
    font: { family: getComputedStyle(document.body).fontFamily, size, color: INK },
    separators: words().separators,
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    hovermode: "x unified",
    hoverlabel: { namelength: -1 },
    dragmode: false,
    xaxis: { ...axis, showgrid: false, tickformat: "d", ticks: "outside", tickcolor: GRID, ...xaxis },
    yaxis: { ...axis, tickformat: ",~f", ticklabelstandoff: 4, hoverformat: ",.0f", ...yaxis },
    ...layout,
  }, { displayModeBar: false });
}

/** Shades the projected years, and marks the chosen one. */
function yearMarks(offset = 0) {
  const tall = { yref: "paper", y0: 0, y1: 1, layer: "below" };
  const own = yearsOf(state.place, state.series);
  const future = { ...tall, type: "rect", x0: own[0] + offset, x1: own.at(-1) + offset, line: { width: 0 } };
  const x = offset ? flowYear(state.year) : state.year;
  const mark = { ...tall, type: "line", x0: x, x1: x, line: { color: "#8895a1", width: 1, dash: "dot" } };
  return own.length ? [{ ...future, fillcolor: "rgba(18,57,91,.04)" }, mark] : [mark];
}

/** A shaded band over the years in which `limits` gives a lower and an upper figure, or nothing if it never does. */
function band(limits, colour, opacity, more) {
  const years = yearsOf(state.place, state.series).filter(limits), back = years.toReversed();
  const y = [...years.map((year) => limits(year)[0]), ...back.map((year) => limits(year)[1])];
  const fillcolor = colour + Math.round(255 * opacity).toString(16);
  return years.length ? [{ x: [...years, ...back], y, mode: "none", fill: "toself", hoverinfo: "skip", fillcolor, legendrank: 2000, ...more }] : [];
}

const scenarioLine = (at) => ({ color: COLOURS[at % 5], dash: DASHES[at % 4], width: 1.8 });

function populationLine(series, line) {
  const x = yearsOf(state.place, series);
  const y = x.map((year) => figure(recordOf(state.place, year, series), "population"));
  return { x, y, line, name: plain(seriesName(series)), mode: x.length > 1 ? "lines" : "markers" };
}

function drawPopulation() {
  const rangeIn = (year) => field(recordOf(state.place, year), "range");
  const years = yearsOf(state.place, state.series).filter(rangeIn);
  const fan = (level, lower, upper, opacity) => band((year) => rangeIn(year) && [rangeIn(year)[lower], rangeIn(year)[upper]],
    BLUE, opacity, { name: say("range", { level }), legendrank: 2000 + level });
  const others = scenarios().filter((one) => one !== state.series);
  draw("population", [
    ...fan(95, 0, 3, 0.1), ...fan(80, 1, 2, 0.2),
    ...(yearsOf(state.place, observed).length ? [populationLine(observed, { color: INK, width: 2.5 })] : []),
    ...(state.series ? [populationLine(state.series, { color: BLUE, width: 3 })] : []),
    ...others.map((one, at) => populationLine(one, scenarioLine(at))),
  ], { shapes: yearMarks() });
  const untested = years.find((year) => rangeIn(year)[5]);
  byId("range-note").textContent = [
    ...data.boundaries.filter(([id]) => id === state.place.id).map(([, year]) => say("boundary", { year })),
    years.length && say(rangeIn(years[0])[6] ? "ranges_drawn" : "range_note"),
    years.some((year) => rangeIn(year)[4]) && say("conditional"),
    untested && say("beyond_history", { year: untested }),
  ].filter(Boolean).join(" ");
}

/** Men and women by age group, in people or in percent. */
function pyramidOf(record) {
  const cells = field(record, "pyramid");
  if (!cells) return null;
  const scale = state.percent ? 100 / (cells.reduce((sum, cell) => sum + cell, 0) || 1) : 1;
  return [cells.slice(0, cells.length / 2), cells.slice(cells.length / 2)].map((side) => side.map((n) => n * scale));
}

function chooseOverlay() {
  const hasPyramid = (series, year) => field(state.place.yearly[series.index][year], "pyramid");
  const pyramidYears = (series) => yearsOf(state.place, series).filter((year) => hasPyramid(series, year));
  const options = seriesOf(state.place).filter((series) => pyramidYears(series).length);
  const usual = options.includes(observed) ? observed : options[0];
  const series = state.overlay === -1 ? undefined : options.find((one) => one.index === state.overlay) ?? usual;
  const years = series ? pyramidYears(series) : [];
  const wanted = state.overlayYear === 0 ? state.year : state.overlayYear ?? baseYear();
  const year = years.reduce((best, one) => (Math.abs(one - wanted) < Math.abs(best - wanted) ? one : best), years[0]);
  const named = options.map((one) => [one.index, seriesName(one)]);
  offer("overlay", [[-1, say("nothing")], ...named], series?.index ?? -1);
  offer("overlay-year", [[0, say("same_year")], ...years.map((one) => [one, one])], state.overlayYear === 0 ? 0 : year);
  return { series, year, everyYear: options.flatMap((one) => pyramidYears(one).map((at) => [one, at])) };
}

function drawPyramid() {
  const { series, year, everyYear } = chooseOverlay();
  const own = pyramidOf(recordOf(state.place, state.year));
  const other = series && pyramidOf(recordOf(state.place, year, series));
  const ages = Array.from({ length: data.openAge / 5 + 1 }, (_, group) => group);
  const labels = ages.map((group) => (group * 5 < data.openAge ? `${group * 5}-${group * 5 + 4}` : `${group * 5}+`));
  const show = state.percent ? percent : number;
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

function drawComponents() {
  const x = timeline();
  const values = (name) => x.map((year) => figure(recordOf(state.place, year), name));
  const bars = [["births", GREEN, 1], ["deaths", RED, -1], ["net_migration", SKY, 1]].map(([name, color, sign]) => ({
    type: "bar", x, y: values(name).map((n) => n && n * sign), name: indicatorName(name), marker: { color },
  }));
  const total = { x, y: values("total_growth"), name: indicatorName("total_growth"), mode: "lines", line: { color: INK } };
  const traces = [...bars, total].filter((trace) => trace.y.some(isNumber));
  draw("components", traces, { barmode: "relative", bargap: 0.15, shapes: yearMarks(-0.5) });
}
