// What to provide for: pupils, older people, households and homes.

import { boundaryChanges, graduatedNote, span } from "./change.js";
import { band, yearMarks } from "./charts.js";
import { data } from "./data.js";
import { byId, fill, groupRow, row, showing } from "./elements.js";
import { cell, field, recordOf, timeline } from "./figures.js";
import { COLOURS, draw, plain } from "./plotting.js";
import { state } from "./state.js";
import { between, difference, isNumber, number, say, sentences, term } from "./text.js";

const bandName = (ages) => (term("bands", ages) === ages ? ages : `${term("bands", ages)} (${ages.replace("-", "\u2060-\u2060")})`);

/** Each need is a field, whose figures are a count and perhaps its 80% range. */
export function needs() {
  const named = (group) => Object.keys(data.fields).filter((name) => name.startsWith(`${group}:`))
    .map((name) => name.slice(group.length + 1)).sort(new Intl.Collator("en", { numeric: true }).compare);
  const need = (group, label, id) => ({ group, label, id, of: (record) => cell(record, id) });
  return [
    ...data.schoolBands.map((ages) => need("school", bandName(ages), `ages:${ages}`)),
    ...["65+", "85+"].map((ages) => need("older", bandName(ages), `ages:${ages}`)),
    need("housing", term("measures", "households"), data.fields["homes:households"] ? "homes:households" : "derived:households"),
    ...["dwellings_needed", "dwellings", "new_dwellings"].map((key) => need("housing", say(key), `homes:${key}`)),
    ...named("by_kind").map((kind) => need("by_kind", term("kinds", kind), `by_kind:${kind}`)),
    ...named("by_age").map((ages) => need("by_head", ages, `by_age:${ages}`)),
    ...named("derived").filter((name) => name !== "households").map((name) => need("derived", term("measures", name), `derived:${name}`)),
  ];
}

/** The limits of a field that has a count and a range of some width. */
function limitsOf(record, name) {
  const [, lower, upper] = field(record, name) ?? [];
  return lower < upper ? [lower, upper] : null;
}

/** A row for each of `chosen`, under its group's heading. `cells` gives the rest of the row. */
export function needRows(chosen, cells) {
  return chosen.flatMap((need, at) => [
    ...(need.group && need.group !== chosen[at - 1]?.group ? [groupRow(say(need.group), cells(need).length + 1)] : []),
    row([need.label, ...cells(need)], { "data-need": need.id }),
  ]);
}

export function writeNeeds() {
  const { place } = state, years = [...new Set(span())], records = years.map((year) => recordOf(place, year));
  const chosen = needs().filter((need) => records.some((record) => need.of(record)) && isNumber(need.of(records.at(-1))));
  if (!showing("needs", chosen.length)) return;
  const moves = boundaryChanges(place, span()), hasChange = years.length > 1 && !moves.length;
  const rangeOf = (need) => limitsOf(records.at(-1), need.id) ?? [], hasRanges = chosen.some((need) => rangeOf(need).length);
  const headings = ["", ...years, hasChange && say("change"), hasRanges && say("range", { level: 80 })];
  fill(byId("needs"), headings.filter((one) => one !== false), needRows(chosen, (need) => {
    const counts = records.map(need.of), [lower, upper] = rangeOf(need);
    const change = isNumber(counts[0]) ? difference(counts[1] - counts[0]) : "–";
    return [...counts.map((count) => number(count)), hasChange && change, hasRanges && between(lower, upper)].filter(Boolean);
  }));
  byId("needs-note").textContent = sentences(
    ...moves.map(([, year]) => say("boundary", { year })), say("needs_note"), graduatedNote(years),
    chosen.some((need) => need.id === "homes:dwellings_needed") && say("homes_note"));
}

export function drawSchool() {
  const pupils = (year, ages) => cell(recordOf(state.place, year), `ages:${ages}`);
  const x = timeline().filter((year) => isNumber(pupils(year, data.schoolBands[0])));
  const traces = (x.length ? data.schoolBands : []).flatMap((ages, at) => [
    ...band((year) => limitsOf(recordOf(state.place, year), `ages:${ages}`), COLOURS[at % 6], 0.13, { legendgroup: ages, showlegend: false }),
    {
      x, y: x.map((year) => pupils(year, ages)), name: plain(bandName(ages)), legendgroup: ages, mode: "lines",
      line: { color: COLOURS[at % 6], dash: ["solid", "dash", "dot"][at % 3], width: 2 },
    },
  ]);
  draw("school", traces, { shapes: yearMarks(), yaxis: { rangemode: "tozero" } });
  byId("school-note").textContent = traces.some((trace) => trace.fill) ? say("school_note") : "";
}
