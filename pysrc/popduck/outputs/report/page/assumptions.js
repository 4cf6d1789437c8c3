// What was assumed, written from the rates and flows that the projection applied.

const HEADLINES = { fertility: "total_fertility", mortality: "life_expectancy_female", migration: "net_migration" };
const CENTRAL = ["medium", "central"];

/** The territories of a partial parent are only some of its people, and do not add up to it. */
const addsUp = () => state.series.control && !(state.place.level === state.series.level && places.get(state.place.parent)?.isPartial);

/** A component's headline figure in the first and last projected years, here or else in the nearest area above. */
function applied(component) {
  const name = HEADLINES[component], years = yearsOf(state.place, state.series).slice(0, -1);
  const nearby = [state.place, ...(component === "migration" ? [] : ancestorsOf(state.place).reverse())];
  for (const place of nearby) {
    const values = years.map((year) => figure(recordOf(place, year, state.series), name));
    if (!values.length || !values.every(isNumber)) continue;
    const [from, to] = [values[0], values.at(-1)].map((value) => shown(name, value));
    const isFlat = values.every((value) => shown(name, value) === from);
    const sentence = say(`${component}_${isFlat ? "stays" : "goes"}`, { from, to, first: years[0], last: years.at(-1) });
    return { isFlat, sentence: place === state.place ? sentence : `${place.name}: ${sentence}` };
  }
  return {};
}

/** Where one set of rates or flows came from, and what was done to it. */
function origin(source, isFlat) {
  const { component, builder } = source, isCohorts = state.series.method === "components";
  if (source.has_table) return [say(component === "migration" ? "assumed_migration" : "assumed")];
  if (component === "migration" && !isCohorts) return [];
  const place = (name) => ({ place: name ?? say("each_territory") });
  // A builder that follows a trend finds none in a short or inferred history, and then it is not said to.
  const hasNoTrend = component !== "migration" && (isFlat || (source.is_inferred && !source.falls_as_usual));
  return [
    source.is_inferred && say(`inferred_${component}`),
    !source.is_inferred && source.has_rates && say(source.year ? "rates_until" : "rates_from", { ...place(source.rates_from), year: source.year }),
    source.is_calibrated && say(`calibrated_${component}`, place(source.calibrated_to)),
    !hasNoTrend && (source.falls_as_usual ? say("falls_as_usual") : term("builders", builder)),
    source.migration_reverts && say("migration_reverts"),
    source.has_levels && say("bent"),
  ].filter(Boolean);
}

function assumption(component) {
  const { place, series } = state, { isFlat, sentence } = applied(component), hypothesis = series.hypotheses[component];
  const sources = data.assumptions.filter((one) => one.component === component
    && one.projection === series.series && one.scenario === series.scenario && one.territories.includes(place.id));
  const isVaried = hypothesis && !CENTRAL.includes(hypothesis) && sources.some((one) => !one.has_table && !one.has_levels);
  const sentences = [
    sentence,
    sources.length > 1 && say("sources_differ"),
    ...new Set(sources.flatMap((source) => origin(source, isFlat))),
    isVaried && say("varied", { name: term("scenarios", hypothesis) }),
    component === "migration" && sources.length && series.method !== "components" && say("migration_follows"),
    component === "migration" && sources.length && addsUp() && say("migration_controlled"),
    component === "migration" && newHomes(),
  ].filter(Boolean);
  const title = element("strong", {}, say(`of_${component}`) + ". ");
  return sentences.length ? element("li", { "data-component": component }, title, sentences.join(" ")) : [];
}

function newHomes() {
  const year = yearsOf(state.place, state.series).at(-1), count = cell(recordOf(state.place, year), "homes", 2);
  return count && say("new_homes", { count: number(count), year });
}

/** Where the figures of a series come from, if they were not made in this build. */
function whose(name) {
  const edition = data.editions.find((one) => one.edition === name);
  return edition ? say("frozen", { name, date: edition.date }) : say("published", { name });
}

function writeAssumptions() {
  const { place, series } = state;
  if (!showing("assumptions", series)) return;
  const years = yearsOf(place, series), [first, last] = [years[0], years.at(-2) ?? years[0]];
  const control = series.control && say(series.control === "observed" ? "control_observed" : addsUp() ? "control" : "control_partial", series);
  const names = ["total_fertility", "life_expectancy_male", "life_expectancy_female", "net_migration"]
    .filter((name) => isNumber(figure(recordOf(place, first), name)));
  const rows = scenarios().map((one) => row([
    seriesName(one),
    ...names.map((name) => [first, last].map((year) => shown(name, figure(recordOf(place, year, one), name))).join(" → ")),
  ], { class: one === series ? "current" : undefined }));
  const items = Object.keys(HEADLINES).flatMap(assumption);
  byId("assumptions").replaceChildren(
    paragraph(
      series.kind === "published" ? whose(series.series) : term("methods", series.method),
      series.preset && say("preset", { name: term("presets", series.preset) }), control, say("not_a_forecast")),
    ...(items.length ? [element("ul", {}, ...items)] : []),
    ...(names.length ? [scrolling([`${say("scenario")}, ${first} → ${last}`, ...names.map(indicatorName)], rows)] : []),
  );
}
