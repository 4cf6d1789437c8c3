// Draws charts with plotly. Colours are Okabe and Ito's, and lines differ in their dashes or labels as well.

import { byId, showing } from "./elements.js";
import { state } from "./state.js";
import { say, words } from "./text.js";

export const INK = "#1c2733", BLUE = "#0072b2", SKY = "#56b4e9", ORANGE = "#e69f00", RED = "#d55e00";
export const GREEN = "#009e73", PURPLE = "#cc79a7", GRID = "#e6ebef";
export const COLOURS = [RED, GREEN, PURPLE, ORANGE, SKY, BLUE];
export const OTHERS = ["#6b7680", "#8c510a", "#5e3c99", "#01665e", "#b8a000"];
export const DASHES = ["dash", "dot", "dashdot", "longdash"];

/** Plotly reads some HTML in labels. */
export const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("%", "&#37;");

/** Charts wait here until it is known which sections show, and so how wide each is. */
const waiting = new Map();

export function draw(id, traces, layout = {}) {
  if (showing(id, traces.length)) waiting.set(id, { traces, layout });
}

let timer;

/** Plots those in view at once, and the rest one by one, so that the page answers meanwhile. */
export function plotWaiting() {
  const page = document.documentElement.classList;
  const isUrgent = (id) => {
    const { top, bottom } = byId(id).getBoundingClientRect();
    return page.contains("printing") || (bottom > 0 && top < innerHeight);
  };
  const plotSome = (ids) => {
    for (const id of ids) {
      plot(id, waiting.get(id));
      waiting.delete(id);
    }
    page.toggle("drawn", !waiting.size);
    if (waiting.size) timer = setTimeout(() => plotSome([...waiting.keys()].slice(0, 1)));
  };
  clearTimeout(timer);
  if (window.Plotly) plotSome([...waiting.keys()].filter(isUrgent));
}

export const forgetWaiting = () => waiting.clear();

function plot(id, { traces, layout: { xaxis, yaxis, ...layout } }) {
  const node = byId(id);
  if (state.place) node.setAttribute("aria-label", `${say(id)}: ${state.place.name}`);
  const axis = { fixedrange: true, automargin: true, gridcolor: GRID, zerolinecolor: "#8895a1" };
  const size = document.documentElement.classList.contains("printing") ? 9 : node.clientWidth < 400 ? 11 : 12;
  // A long legend makes the chart taller, so that it is whole and leaves room for the lines.
  const named = traces.filter((trace) => trace.showlegend !== false).map((trace) => trace.name.length);
  const perRow = Math.max(1, Math.floor((node.clientWidth - 40) / (45 + 0.5 * size * Math.max(...named))));
  node.style.setProperty("--legend", `${Math.max(Math.ceil(named.length / perRow) - 2, 0) * 19}px`);
  Plotly.react(node, traces, {
    width: node.clientWidth,
    height: node.clientHeight,
    margin: { t: 8, r: 14, b: 28, l: 36 },
    font: { family: getComputedStyle(document.body).fontFamily, size, color: INK },
    separators: words().separators,
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal", maxheight: 9999 },
    hovermode: "x unified",
    hoverlabel: { namelength: -1 },
    dragmode: false,
    xaxis: { ...axis, showgrid: false, tickformat: "d", ticks: "outside", tickcolor: GRID, ...xaxis },
    yaxis: { ...axis, tickformat: ",~f", ticklabelstandoff: 4, hoverformat: ",.0f", ...yaxis },
    ...layout,
  }, { displayModeBar: false });
}
