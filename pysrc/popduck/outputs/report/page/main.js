// Keeps the page in step with the reader's choices.

/** The territory in the address, else the largest chosen one that is projected. */
function addressedPlace() {
  const named = data.places.find((place) => "#" + encodeURIComponent(place.id) === location.hash);
  const chosen = data.chosen.map((id) => places.get(id));
  const size = (place, series) => figure(recordOf(place, yearsOf(place, series).at(-1), series), "population");
  const largest = (series) => chosen.filter((place) => series.index in place.yearly)
    .sort((a, b) => size(b, series) - size(a, series) || ancestorsOf(b).length - ancestorsOf(a).length)[0];
  return named ?? allSeries.map(largest).find(Boolean) ?? chosen[0];
}

/** Applies a choice, then keeps as much of the others as the territory has. */
function update(change = {}) {
  Object.assign(state, change);
  const available = seriesOf(state.place).filter((series) => series !== observed);
  const named = available.filter((series) => series.series === state.wantedProjection);
  const own = named.length ? named : available.filter((series) => series.series === available[0].series);
  state.series = own.find((series) => series.scenario === state.wantedScenario) ?? own[0];
  const years = timeline();
  state.year = years.find((year) => year >= state.wantedYear) ?? years.at(-1);

  const projections = [...new Set(available.map((series) => series.series))];
  offer("projection", projections.map((name) => [name, name]), state.series?.series);
  offer("scenario", own.map((series) => [series.scenario, seriesName(series)]), state.series?.scenario);
  Object.assign(byId("year"), { min: years[0], max: years.at(-1), value: state.year });
  byId("year").closest("label").hidden = years.length < 2;
  byId("shown-year").value = state.year;
  render();
}

function render() {
  waiting.clear();
  document.documentElement.lang = state.language;
  document.title = `${state.place.name} · ${data.study}`;
  for (const node of document.querySelectorAll("[data-say]")) node.textContent = say(node.dataset.say);
  byId("search").placeholder = byId("search").ariaLabel = say("search");
  byId("language").ariaLabel = say("language");
  byId("name").textContent = state.place.name;
  byId("level").textContent = `${term("levels", state.place.level)} · ${state.place.id}`;
  byId("trail").replaceChildren(...ancestorsOf(state.place).flatMap((place) => [link(place), " › "]));
  for (const part of [writeHeadline, drawPopulation, drawPyramid, drawComponents, drawComparison, drawMap, writeRanking,
    drawSchool, writeNeeds, writeSchools, writeHousing, writeSheet, writeAssumptions, writeAccuracy,
    writeQuality, writeSources]) part();
  // A table that scrolls sideways must be reachable by keyboard.
  for (const box of document.querySelectorAll(".scroll")) box.tabIndex = box.scrollWidth > box.clientWidth ? 0 : -1;
  plotWaiting();
}

function start() {
  const choices = {
    language: (value) => ({ language: value }),
    projection: (value) => ({ wantedProjection: value }),
    scenario: (value) => ({ wantedScenario: value }),
    year: (value) => ({ wantedYear: Number(value) }),
    overlay: (value) => ({ overlay: Number(value), overlayYear: Number(value) === observed?.index ? undefined : 0 }),
    "overlay-year": (value) => ({ overlayYear: Number(value) }),
    percent: () => ({ percent: byId("percent").checked }),
    "ranking-level": (value) => ({ rankedLevel: value }),
    "ranking-indicator": (value) => ({ ranked: value, sort: "value" }),
    "map-indicator": (value) => ({ mapped: value }),
    "comparison-indicator": (value) => ({ comparing: value }),
  };
  for (const [id, choice] of Object.entries(choices)) byId(id).oninput = () => update(choice(byId(id).value));
  offer("language", Object.entries(data.words).map(([code, { name }]) => [code, name]), state.language);
  byId("ranking-more").onclick = () => update({ isWholeRanking: !state.isWholeRanking });
  byId("schools-more").onclick = () => update({ hasAllSchools: !state.hasAllSchools });
  startSearch();
  startPrinting();

  addEventListener("DOMContentLoaded", plotWaiting);
  let width = innerWidth;
  addEventListener("resize", () => width !== (width = innerWidth) && render());
  addEventListener("hashchange", () => {
    update({ place: addressedPlace() });
    scrollTo(0, 0);
    byId("heading").focus({ preventScroll: true });
  });
  update({ place: addressedPlace() });
}

start();
