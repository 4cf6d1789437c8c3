// The indicator sheet and the ranking.

const GROUPS = { population: "size", mean_age: "structure", child_dependency_16_64: "dependency", births: "movement",
  total_fertility: "fertility_and_mortality" };
const SHORT_RANKING = 12;

/** Natural growth is shown as the difference of the whole births and deaths above it. */
function inSheet(place, year, name) {
  const [births, deaths] = ["births", "deaths"].map((flow) => whole(indicator(place, year, flow)));
  return name === "natural_growth" && isNumber(births) && isNumber(deaths) ? births - deaths : indicator(place, year, name);
}

function writeSheet() {
  const parent = places.get(state.place.parent), years = [baseYear(), state.year];
  const beside = [state.place, ...(years.some((year) => recordOf(parent, year)) ? [parent] : [])];
  const columns = beside.flatMap((place) => years.map((year) => [place, year]));
  const rows = [];
  let group;
  for (const [name, { formula }] of indicators) {
    group = GROUPS[name] ?? group;
    const values = columns.map(([place, year]) => inSheet(place, year, name));
    if (!values.slice(0, 2).some(isNumber)) continue;
    if (group) rows.push(groupRow(say(group), columns.length + 1));
    group = undefined;
    const label = [indicatorName(name), " ", element("small", {}, unitOf(name))];
    const title = state.language === "en" ? formula : undefined;
    rows.push(row([label, ...values.map((value) => shown(name, value))], { "data-indicator": name, title }));
  }
  const headings = columns.map(([place, year]) => element("th", { scope: "col" }, place.name, element("br", {}), year));
  fill(byId("sheet"), [say("indicator"), ...headings], rows).closest("section").hidden = rows.length === 0;
  const isLast = flowYear(state.year) !== state.year;
  byId("sheet-note").textContent = isLast ? say("last_flows", { year: state.year, before: state.year - 1 }) : "";
}

/** The territories inside the current one, or else those beside it. */
function compared() {
  const area = state.place.children.length ? state.place : places.get(state.place.parent);
  const zones = data.places.filter((place) => place.isZone);
  const inside = new Set(area ? descendantsOf(area) : []);
  for (const zone of zones) if (zone.children.length && childrenOf(zone).every((one) => inside.has(one))) inside.add(zone);
  const candidates = [...inside].filter((place) => recordOf(place, state.year));
  const count = (level) => candidates.filter((place) => place.level === level).length;
  const levels = [...new Set(candidates.map((place) => place.level))].sort((a, b) => count(b) - count(a));
  const level = levels.includes(state.rankedLevel) ? state.rankedLevel : levels[0];
  return { area, levels, level, members: candidates.filter((place) => place.level === level) };
}

function writeRanking() {
  const { area, levels, level, members } = compared();
  if (!showing("ranking", level)) return;
  byId("ranking-title").textContent = say("ranking", { place: area.name });
  offer("ranking-level", levels.map((one) => [one, term("levels", one)]), level);
  if (!hasFigures(state.ranked)) state.ranked = indicatorOptions().at(-1)[0];
  offer("ranking-indicator", indicatorOptions().slice(1), state.ranked);

  const entries = members.map((place) => {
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
