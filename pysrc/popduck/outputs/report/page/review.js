// The review: each place's findings, and its past and projected flows on one axis.

import { data, loadPlotly } from "./data.js";
import { byId, element, paragraph, sayAll } from "./elements.js";
import { BLUE, draw, GREEN, INK, plotWaiting, RED } from "./plotting.js";
import { isNumber, number, say, term } from "./text.js";

const FLOWS = { births: GREEN, deaths: RED, net_migration: BLUE };
const flowName = (flow) => data.names[flow];

function drawYears(id, { years, base_year: base }) {
  const flows = years.births.some(isNumber) ? FLOWS : { growth: INK };
  const lines = Object.entries(flows).map(([flow, color]) => ({
    x: years.year, y: years[flow], name: flowName(flow), mode: "lines+markers", line: { color },
    marker: { size: 6, symbol: years.year.map((_, at) => (years[`has_estimated_${flow}`]?.[at] ? "circle-open" : "circle")) },
  }));
  const future = { type: "rect", yref: "paper", y0: 0, y1: 1, x0: base - 0.5, x1: years.year.at(-1) + 0.5, layer: "below" };
  draw(id, lines, { shapes: [{ ...future, line: { width: 0 }, fillcolor: "rgba(18,57,91,.07)" }], yaxis: { rangemode: "tozero" } });
}

function drawAges(id, periods) {
  const lines = Object.entries(FLOWS).flatMap(([flow, color]) => Object.entries(periods).map(([when, period]) => ({
    x: period.ages.map((age, at) => (at + 1 < period.ages.length ? `${age}-${age + 4}` : `${age}+`)),
    y: period[flow], name: `${flowName(flow)} ${period.years.join("–")}`, mode: "lines",
    line: { color, dash: when === "past" ? "dot" : "solid" },
  })));
  draw(id, lines, { xaxis: { type: "category", tickformat: "", nticks: 9 }, yaxis: { hoverformat: ",.1f" } });
}

function placeBlock(place, at) {
  const chart = (name) => element("section", {}, element("h3", {}, say(`review_${name}`)),
    element("div", { id: `${name}-${at}`, class: "chart", role: "img", "aria-label": `${say(`review_${name}`)}: ${place.name}` }));
  const about = [term("levels", place.level), place.territory_id, place.projection, term("scenarios", place.scenario)];
  const findings = place.findings.map(([size, sentence]) =>
    element("li", {}, sentence + " ", element("small", {}, `(${say("review_size", { size: number(size, 1) })})`)));
  return element("article", { "data-territory": place.territory_id },
    element("h2", {}, `${place.name} `, element("small", {}, about.join(" · "))),
    findings.length ? element("ul", { class: "caution" }, ...findings) : paragraph(say("review_sound")),
    element("div", { class: "pair" }, chart("years"), chart("ages")));
}

function drawPlaces() {
  data.places.forEach((place, at) => {
    drawYears(`years-${at}`, place);
    drawAges(`ages-${at}`, place.ages);
  });
  plotWaiting();
}

sayAll();
byId("lead").textContent = [
  data.found ? say("review_lead", { findings: number(data.findings), places: number(data.found) }) : say("review_none"),
  data.isCut && say("review_cut", { shown: number(data.places.length) }),
].filter(Boolean).join(" ");
byId("places").replaceChildren(...data.places.map(placeBlock));
let width = innerWidth;
addEventListener("resize", () => width !== (width = innerWidth) && drawPlaces());
drawPlaces();
loadPlotly().then(plotWaiting);
