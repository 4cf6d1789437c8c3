// Assumptions, accuracy and data quality, in plain words.

const scrolling = (headings, rows) => element("div", { class: "scroll" }, fill(element("table", {}), headings, rows));

function sourceSentence(source) {
  const component = say(`of_${source.component}`);
  const fromRates = source.component !== "migration" && source.rates_from;
  return element("li", {}, element("strong", {}, component + ". "), [
    source.is_assumed ? say("assumed") : term("builders", source.builder),
    source.migration_reverts && say("migration_reverts"),
    !source.is_assumed && fromRates && say("rates_from", { place: source.rates_from }),
    source.calibrated_to && say(`calibrated_${source.component}`, { place: source.calibrated_to }),
  ].filter(Boolean).join(" "));
}

function writeAssumptions() {
  const { place, series } = state;
  byId("assumptions").closest("section").hidden = !series;
  if (!series) return;
  const years = yearsOf(place, series), [first, last] = [years[0], years.at(-2) ?? years[0]];
  const control = series.control && say(series.control === "observed" ? "control_observed" : "control", series);
  const sources = data.sources.filter((one) =>
    one.territory_id === place.id && one.projection === series.series && one.scenario === series.scenario);
  const names = ["total_fertility", "life_expectancy_male", "life_expectancy_female", "net_migration"]
    .filter((name) => isNumber(figure(recordOf(place, first), name)));
  const rows = scenarios().map((one) => row([
    seriesName(one),
    ...names.map((name) => [first, last].map((year) => shown(name, figure(recordOf(place, year, one), name))).join(" → ")),
  ], { class: one === series ? "current" : undefined }));
  byId("assumptions").replaceChildren(
    paragraph(
      series.kind === "published" ? say("published", { name: series.series }) : term("methods", series.method),
      series.preset && say("preset", { name: term("presets", series.preset) }), control, say("not_a_forecast")),
    element("ul", sources.length ? {} : { hidden: "" }, ...sources.map(sourceSentence)),
    ...(names.length ? [scrolling([`${say("scenario")}, ${first} → ${last}`, ...names.map(indicatorName)], rows)] : []),
  );
}

/** The back-tests at the level of the chosen projection, each in its central scenario. Those of the same method come first. */
function backtestsHere() {
  const own = data.backtests.filter((one) => one.level === state.series.level);
  const isOther = (one) => (one.method !== state.series.method) * 2 + !["medium", "central"].includes(one.scenario);
  const totals = own.filter((one) => one.size_class === "all").sort((a, b) => isOther(a) - isOther(b));
  return totals.filter((one, at) => totals.findIndex((other) => other.projection === one.projection) === at)
    .map((one) => [one, own.filter((part) =>
      part.projection === one.projection && part.scenario === one.scenario && part !== one)]);
}

function writeAccuracy() {
  byId("accuracy").closest("section").hidden = !state.series;
  if (!state.series) return;
  const parts = backtestsHere().flatMap(([test, classes]) => [
    paragraph(
      say("backtest", { base: test.base_year, year: test.base_year + test.years_ahead, name: test.projection,
        level: term("levels", test.level), count: number(test.territories), median: percent(test.median), p90: percent(test.p90) }),
      test.control === "observed" && say("backtest_controlled"),
      test.method !== state.series.method && say("backtest_other")),
    scrolling(["size_class", "territories", "typical_error", "large_error"].map((key) => say(key)), classes.map((one) =>
      row([one.size_class.replaceAll(",", words().separators[1]), number(one.territories), percent(one.median), percent(one.p90)]))),
  ]);
  const ranged = yearsOf(state.place, state.series).slice(1).filter((year) => field(recordOf(state.place, year), "range"));
  const rows = ranged.filter((year) => (year - baseYear()) % 5 === 0 || year === ranged.at(-1)).map((year) => {
    const record = recordOf(state.place, year), range = field(record, "range");
    const between = (lower, upper) => `${number(range[lower])} – ${number(range[upper])}`;
    return row([year + (range[5] ? " *" : ""), number(figure(record, "population")), between(1, 2), between(0, 3)]);
  });
  if (rows.length) {
    const isUntested = ranged.some((year) => field(recordOf(state.place, year), "range")[5]);
    const headings = [say("year"), indicatorName("population"), say("range", { level: 80 }), say("range", { level: 95 })];
    parts.unshift(paragraph(say("ranges_from")), scrolling(headings, rows),
      element("p", { class: "note" }, isUntested ? "* " + say("untested") : ""));
  }
  byId("accuracy").replaceChildren(...(parts.length ? parts : [paragraph(say("no_backtest"))]));
}

function notesHere() {
  return data.notes.filter((note) =>
    [null, state.place.id].includes(note.territory_id) && [null, state.series?.series].includes(note.projection));
}

function writeQuality() {
  const below = new Set(descendantsOf(state.place).map((place) => place.id));
  const elsewhere = data.notes.filter((note) => below.has(note.territory_id) && note.severity !== "info");
  const kinds = new Map();
  for (const note of [...notesHere(), ...elsewhere]) kinds.set(note.kind, [...(kinds.get(note.kind) ?? []), note]);
  const items = [...kinds].map(([kind, notes]) => {
    const messages = notes.flatMap((note) =>
      note.messages.map((text) => (below.has(note.territory_id) ? `${places.get(note.territory_id).name}, ` : "") + text));
    const cases = notes.reduce((sum, note) => sum + note.cases, 0);
    return element("li", {}, words().notes[kind] ?? words().notes[notes[0].severity], element("details", {},
      element("summary", {}, say("details", { count: number(cases) })),
      ...messages.slice(0, 20).map((text) => element("p", { class: "note", lang: "en" }, text))));
  });
  byId("quality").replaceChildren(items.length ? element("ul", {}, ...items) : paragraph(say("no_notes")));
}
