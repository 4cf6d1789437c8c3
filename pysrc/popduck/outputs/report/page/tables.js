// The headline, the indicator sheet and the ranking.

const GROUPS = { population: "size", mean_age: "structure", child_dependency_16_64: "dependency", births: "movement",
  total_fertility: "fertility_and_mortality" };
const SHORT_RANKING = 12;

function writeHeadline() {
  const { place, year } = state, base = baseYear();
  const [before, after] = [base, year].map((one) => indicator(place, one, "population"));
  const range = field(recordOf(place, year), "range");
  const values = { place: place.name, year, base, before: number(before), after: number(after) };
  const isProjected = year > base && inForce(place, year) !== observed;
  const sentences = [say(after === null ? "no_figures" : "lead_observed", values)];
  if (isProjected) {
    const scenario = term("scenarios", state.series.scenario);
    sentences[0] = say("lead", { ...values, scenario, change: signed(growth(before, after)) });
    if (range) {
      const limits = { lower: number(range[1]), upper: number(range[2]) };
      sentences.push(say(range[4] ? "lead_conditional" : "lead_range", limits));
    }
  }
  byId("lead").textContent = sentences.join(" ");
  const isSmall = state.series && notesHere().some((note) => note.kind === "small_population");
  byId("caution").textContent = isSmall ? term("notes", "small_population") : "";

  const cards = ["population", "share_0_15", "share_65_plus", "mean_age"].flatMap((name) => {
    const show = (value) => (name.startsWith("share") ? percent(value) : shown(name, value));
    const [then, now] = [base, year].map((one) => indicator(place, one, name));
    return now === null ? [] : element("div", { class: "card", "data-indicator": name },
      element("span", {}, `${indicatorName(name)}, ${year}`),
      element("strong", {}, show(now)),
      element("small", {}, say("in_year", { value: show(then), year: base })));
  });
  byId("cards").replaceChildren(...cards);
}

function writeSheet() {
  const parent = places.get(state.place.parent), years = [baseYear(), state.year];
  const beside = [state.place, ...(years.some((year) => recordOf(parent, year)) ? [parent] : [])];
  const columns = beside.flatMap((place) => years.map((year) => [place, year]));
  const rows = [];
  let group;
  for (const [name, { unit, formula }] of indicators) {
    group = GROUPS[name] ?? group;
    const values = columns.map(([place, year]) => indicator(place, year, name));
    if (!values.slice(0, 2).some(isNumber)) continue;
    if (group) rows.push(element("tr", { class: "group" }, element("th", { colspan: columns.length + 1 }, say(group))));
    group = undefined;
    const label = [indicatorName(name), " ", element("small", {}, unit === "people" ? "" : term("units", unit))];
    const title = state.language === "en" ? formula : undefined;
    rows.push(row([label, ...values.map((value) => shown(name, value))], { "data-indicator": name, title }));
  }
  const headings = columns.map(([place, year]) => element("th", { scope: "col" }, place.name, element("br", {}), year));
  fill(byId("sheet"), [say("indicator"), ...headings], rows).closest("section").hidden = rows.length === 0;
  const isLast = flowYear(state.year) !== state.year;
  byId("sheet-note").textContent = isLast ? say("last_flows", { year: state.year, before: state.year - 1 }) : "";
}

/** The territories inside the current one, or else those beside it. */
function writeRanking() {
  const area = state.place.children.length ? state.place : places.get(state.place.parent);
  const zones = data.places.filter((place) => place.isZone);
  const inside = new Set(area ? descendantsOf(area) : []);
  for (const zone of zones) if (zone.children.length && childrenOf(zone).every((one) => inside.has(one))) inside.add(zone);
  const candidates = [...inside].filter((place) => recordOf(place, state.year));
  const count = (level) => candidates.filter((place) => place.level === level).length;
  const levels = [...new Set(candidates.map((place) => place.level))].sort((a, b) => count(b) - count(a));
  const level = levels.includes(state.rankedLevel) ? state.rankedLevel : levels[0];
  byId("ranking").closest("section").hidden = !level;
  if (!level) return;
  byId("ranking-title").textContent = say("ranking", { place: area.name });
  offer("ranking-level", levels.map((one) => [one, term("levels", one)]), level);
  offer("ranking-indicator", [...indicators.keys()].slice(1).map((name) => [name, indicatorName(name)]), state.ranked);

  const entries = candidates.filter((place) => place.level === level).map((place) => {
    const [before, after] = [baseYear(), state.year].map((year) => indicator(place, year, "population"));
    return { place, before, after, change: growth(before, after), value: indicator(place, state.year, state.ranked) };
  });
  const names = new Intl.Collator(words().numbers), sign = state.descending ? -1 : 1;
  entries.sort((a, b) => (state.sort === "place"
    ? sign * names.compare(a.place.name, b.place.name)
    : (a[state.sort] === null) - (b[state.sort] === null) || sign * (a[state.sort] - b[state.sort])));
  const columns = { place: say("territory"), before: baseYear(), after: state.year, change: say("change"),
    value: indicatorName(state.ranked) };
  const headings = Object.entries(columns).map(([key, label]) => {
    const order = key !== state.sort ? undefined : state.descending ? "descending" : "ascending";
    const onclick = () => {
      update({ sort: key, descending: key === state.sort ? !state.descending : key !== "place" });
      byId("ranking").querySelector(`[data-sort="${key}"]`).focus();
    };
    return element("th", { scope: "col", "aria-sort": order }, element("button", { onclick, "data-sort": key }, label));
  });
  const rows = entries.flatMap(({ place, before, after, change, value }, at) => {
    if (at >= SHORT_RANKING && !state.isWholeRanking && place !== state.place) return [];
    const cells = [number(before), number(after), signed(change), shown(state.ranked, value)];
    const head = [element("small", {}, `${at + 1}. `), link(place)];
    return row([head, ...cells], { class: place === state.place ? "current" : undefined, "data-id": place.id });
  });
  fill(byId("ranking"), headings, rows);
  byId("ranking-more").hidden = entries.length <= SHORT_RANKING;
  byId("ranking-more").textContent = state.isWholeRanking ? say("fewer") : say("all", { count: number(entries.length) });
}
