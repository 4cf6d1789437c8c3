// Keeps the page in step with the reader's choices.

import { writeAccuracy } from "./accuracy.js";
import { writeAssumptions } from "./assumptions.js";
import { drawComponents, drawPopulation, drawPyramid } from "./charts.js";
import { drawComparison } from "./comparison.js";
import { data, loadPlotly } from "./data.js";
import { byId, fitTables, offer, sayAll } from "./elements.js";
import {
  address, allSeries, ancestorsOf, elsewhere, figure, link, observed, places, recordOf, seriesName, seriesOf, timeline,
  yearsOf,
} from "./figures.js";
import { writeHeadline } from "./headline.js";
import { writeHousing } from "./housing.js";
import { drawMap } from "./map.js";
import { writeQuality, writeSources } from "./notes.js";
import { drawSchool, writeNeeds } from "./planning.js";
import { forgetWaiting, plotWaiting } from "./plotting.js";
import { startPrinting } from "./printing.js";
import { writeRanking } from "./ranking.js";
import { writeSchools } from "./schools.js";
import { startSearch } from "./search.js";
import { writeSheet } from "./sheet.js";
import { choices, choose, readAddress, remember, state } from "./state.js";
import { say, sentences, term } from "./text.js";

const TICKS = ["percent", "map-change"];

/** The largest chosen territory that is projected. */
function usualPlace() {
  const chosen = data.chosen.map((id) => places.get(id));
  const size = (place, series) => figure(recordOf(place, yearsOf(place, series).at(-1), series), "population");
  const largest = (series) => chosen.filter((place) => series.index in place.yearly)
    .sort((a, b) => size(b, series) - size(a, series) || ancestorsOf(b).length - ancestorsOf(a).length)[0];
  return allSeries.map(largest).find(Boolean) ?? chosen[0];
}

/** Keeps as much of the choices as the territory has. */
function update() {
  state.language = Object.hasOwn(data.words, choices.language) ? choices.language : data.language;
  const available = seriesOf(state.place).filter((series) => series !== observed);
  const named = available.filter((series) => series.series === choices.projection);
  const own = named.length ? named : available.filter((series) => series.series === available[0].series);
  state.series = own.find((series) => series.scenario === choices.scenario) ?? own[0];
  const years = timeline();
  state.year = years.find((year) => year >= Number(choices.year || NaN)) ?? years.at(-1);

  const projections = [...new Set(available.map((series) => series.series))];
  offer("projection", projections.map((name) => [name, term("series", name)]), state.series?.series);
  offer("scenario", own.map((series) => [series.scenario, seriesName(series)]), state.series?.scenario);
  Object.assign(byId("year"), { min: years[0], max: years.at(-1), value: state.year });
  byId("year").closest("label").hidden = years.length < 2;
  byId("shown-year").textContent = state.year;
  offer("language", Object.entries(data.words).map(([code, { name }]) => [code, name]), state.language);
  for (const id of TICKS) byId(id).checked = Boolean(choices[id]);
  render();
}

function render() {
  forgetWaiting();
  document.documentElement.lang = state.language;
  document.title = `${state.place.name} · ${data.study}`;
  const running = sentences(document.title, state.series && `· ${seriesName(state.series)}`);
  document.documentElement.style.setProperty("--running-title", `"${CSS.escape(running)}"`);
  sayAll();
  byId("unknown").textContent = state.code && !places.has(state.code) ? say("unknown_place", { code: state.code, place: state.place.name }) : "";
  byId("search").placeholder = byId("search").ariaLabel = say("search");
  byId("language").ariaLabel = say("language");
  byId("name").textContent = state.place.name;
  byId("level").textContent = `${term("levels", state.place.level)} · ${state.place.id}`;
  byId("trail").replaceChildren(...ancestorsOf(state.place).flatMap((place) => [link(place), " › "]));
  for (const part of [writeHeadline, drawPopulation, drawPyramid, drawComponents, drawComparison, drawMap, writeRanking,
    drawSchool, writeNeeds, writeSchools, writeHousing, writeSheet, writeAssumptions, writeAccuracy,
    writeQuality, writeSources]) part();
  fitTables();
  plotWaiting();
}

/** Shows what the address asks for, where the reader left it. */
function arrive() {
  readAddress();
  if (elsewhere.has(state.code)) return location.replace(address({ id: state.code }));
  state.place = places.get(state.code) ?? usualPlace();
  update();
  scrollTo(0, history.state?.scroll ?? 0);
}

function startControls() {
  const alsoReset = {
    overlay: (value) => ({ "overlay-year": value === observed?.key ? "" : "same" }),
    "ranking-indicator": () => ({ sort: "", ascending: "" }),
  };
  for (const control of document.querySelectorAll("select, #year")) {
    const { id } = control, chosen = () => ({ [id]: byId(id).value, ...alsoReset[id]?.(byId(id).value) });
    control.addEventListener("input", () => choose(chosen(), false));
    control.addEventListener("change", remember);
  }
  for (const id of [...TICKS, "ranking-more", "schools-more"]) byId(id).onclick = () => choose({ [id]: choices[id] ? "" : "yes" });
  addEventListener("choice", update);
}

function startHistory() {
  let timer;
  history.scrollRestoration = "manual";
  addEventListener("scroll", () => {
    clearTimeout(timer);
    timer = setTimeout(remember, 400);
  });
  addEventListener("click", remember, { capture: true });
  addEventListener("beforeunload", remember);
  addEventListener("popstate", () => {
    clearTimeout(timer);
    arrive();
    byId("heading").focus({ preventScroll: true });
  });
  // A browser may put back what its controls held when the reader left.
  addEventListener("pageshow", () => state.place && update());
}

let width = innerWidth;
addEventListener("resize", () => width !== (width = innerWidth) && render());
startControls();
startHistory();
startSearch();
startPrinting(render);
arrive();
loadPlotly().then(plotWaiting);
