// What to provide for: pupils, older people, households and homes, and what new homes would change.

/** Each need has a group, a label, a way to read it from a record, and the name of its range if it has one. */
function needs() {
  const named = (group) => Object.keys(data.fields).filter((name) => name.startsWith(`${group}:`))
    .map((name) => name.slice(group.length + 1)).sort(new Intl.Collator("en", { numeric: true }).compare);
  const need = (group, label, name, at, ages) => ({ group, label, ages, id: `${name}-${at}`, of: (record) => cell(record, name, at) });
  const measure = (group, name, ages) => need(group, term("measures", name), `derived:${name}`, 0, ages);
  return [
    ...data.schoolBands.map((ages, band) => need("school", ages, "school", band, ages)),
    ...["65+", "85+"].map((ages, at) => need("older", ages, "older", at, ages)),
    measure("housing", "households", "households"),
    ...["dwellings_needed", "dwellings", "new_dwellings"].map((key, at) => need("housing", say(key), "homes", at, key)),
    ...["by_kind", "by_head"].flatMap((group) => named(group).map((name) => need(group, name, `${group}:${name}`, 0))),
    ...named("derived").filter((name) => name !== "households").map((name) => measure("derived", name)),
  ];
}

const between = (lower, upper) => (isNumber(lower) ? `${number(lower)} – ${number(upper)}` : "–");

/** A row for each of `chosen`, under its group's heading. `cells` gives the rest of the row. */
function needRows(chosen, cells) {
  return chosen.flatMap((need, at) => [
    ...(need.group && need.group !== chosen[at - 1]?.group ? [groupRow(say(need.group), cells(need).length + 1)] : []),
    row([need.label, ...cells(need)], { "data-need": need.id }),
  ]);
}

function writeNeeds() {
  const years = [baseYear(), state.year], records = years.map((year) => recordOf(state.place, year));
  const chosen = needs().filter((need) => records.some((record) => need.of(record)) && isNumber(need.of(records[1])));
  if (!showing("needs", chosen.length)) return;
  const rangeOf = (need) => field(records[1], `ages:${need.ages}`), hasRanges = chosen.some(rangeOf);
  const headings = ["", ...years, say("change"), ...(hasRanges ? [say("range", { level: 80 })] : [])];
  fill(byId("needs"), headings, needRows(chosen, (need) => {
    const [before, after] = records.map((record) => whole(need.of(record)));
    const change = isNumber(before) ? difference(after - before) : "–";
    return [number(before), number(after), change, ...(hasRanges ? [between(...rangeOf(need) ?? [])] : [])];
  }));
  byId("needs-note").textContent = ["needs_note", ...(chosen.some((need) => need.id === "homes-0") ? ["homes_note"] : [])]
    .map((key) => say(key)).join(" ");
}

function drawSchool() {
  const schoolIn = (year) => field(recordOf(state.place, year), "school");
  const x = timeline().filter(schoolIn);
  draw("school", (x.length ? data.schoolBands : []).flatMap((name, at) => [
    ...band((year) => field(recordOf(state.place, year), `ages:${name}`), COLOURS[at % 6], 0.13, { legendgroup: name, showlegend: false }),
    {
      x, y: x.map((year) => schoolIn(year)[at]), name, legendgroup: name, mode: "lines",
      line: { color: COLOURS[at % 6], dash: ["solid", "dash", "dot"][at % 3], width: 2 },
    },
  ]), { shapes: yearMarks(), yaxis: { rangemode: "tozero" } });
  byId("school-note").textContent = data.schoolBands.some((name) => x.some((year) =>
    field(recordOf(state.place, year), `ages:${name}`))) ? say("school_note") : "";
}

/** Sets a scenario with other homes, here or in the area above, against the projection's first scenario. */
function writeHousing() {
  const [baseline, ...others] = scenarios(), last = yearsOf(state.place, baseline).at(-1);
  const homes = (place, series) => [1, 2].map((at) => cell(recordOf(place, last, series), "homes", at) ?? 0).join();
  const differs = (series) => (place) => homes(place, series) !== homes(place, baseline);
  const isNear = others.includes(state.series) && [state.place, ...ancestorsOf(state.place)].some(differs(state.series));
  const planned = isNear ? state.series : others.find((series) => differs(series)(state.place));
  const year = state.year > baseYear() ? state.year : last;
  if (!showing("housing", planned)) return;
  const records = [baseline, planned].map((series) => recordOf(state.place, year, series));
  const total = { label: indicatorName("population"), id: "population", of: (record) => figure(record, "population") };
  const names = { baseline: seriesName(baseline), planned: seriesName(planned), year };
  byId("housing-title").textContent = say("housing_title", names);
  const chosen = [total, ...needs()].filter((need) => !["derived", "by_kind", "by_head"].includes(need.group) && records.some((record) => need.of(record)));
  fill(byId("housing"), ["", names.baseline, names.planned, say("difference")], needRows(chosen, (need) => {
    const [without, built] = records.map((record) => whole(need.of(record) ?? (need.id === "homes-2" ? 0 : null)));
    return [number(without), number(built), isNumber(without) && isNumber(built) ? difference(built - without) : "–"];
  }));
  byId("housing-note").textContent = planned.control ? say("housing_controlled") : "";
}
