// The first sentences and the cards.

/** The sum of a flow from the base to the chosen year, or null if some year lacks it. */
function summed(name) {
  const years = Array.from({ length: state.year - baseYear() }, (_, ahead) => baseYear() + ahead);
  const flows = years.map((year) => figure(recordOf(state.place, year, state.series), name));
  return flows.every(isNumber) ? flows.reduce((sum, flow) => sum + flow, 0) : null;
}

/** What drives the change. Its parts are whole persons that add up to it. */
function why(change) {
  const [births, deaths, migration] = ["births", "deaths", "net_migration"].map(summed);
  if (![births, deaths, migration].every(isNumber)) return "";
  const natural = Math.round(births - deaths), adjustment = change - natural - migration;
  const isAdjusted = Math.abs(adjustment) > 2 + Math.abs(change) / 200;
  const moved = isAdjusted ? Math.round(migration) : change - natural, rest = change - natural - moved;
  const pushes = { migration: moved, natural, adjustment: rest };
  const main = Object.keys(pushes).sort((a, b) => Math.sign(change) * (pushes[b] - pushes[a]))[0];
  const count = (people) => ({ count: number(Math.abs(people)) });
  return [
    change && say(main === "adjustment" ? "by_adjustment" : `${change > 0 ? "grows" : "shrinks"}_by_${main}`),
    say("why", {
      natural: say(natural < 0 ? "more_deaths" : "more_births", count(natural)),
      migration: say(moved < 0 ? "more_leave" : "more_arrive", count(moved)),
    }),
    rest && say("adjusted", { count: difference(rest) }),
  ].filter(Boolean).join(" ");
}

const CAUSES = ["base", "fertility", "mortality", "migration", "other"];

/** How the figure has moved since each edition, and why. The largest part takes up the rounding. */
function revised(after) {
  return data.editions.flatMap(({ edition }) => {
    const [before, ...people] = field(recordOf(state.place, state.year), `revision:${edition}`) ?? [];
    if (before === undefined) return [];
    const values = { edition, year: state.year, before: number(before), change: difference(after - before) };
    const parts = CAUSES.map((cause, at) => ({ cause, count: people[at] })).sort((a, b) => Math.abs(b.count) - Math.abs(a.count));
    if (!parts[0].count) return say("unrevised", values);
    parts[0].count += after - before - people.reduce((sum, count) => sum + count);
    const named = parts.filter(({ count }) => count).map(({ cause, count }) => say(`revised_${cause}`, { people: difference(count) }));
    return say("revised", { ...values, parts: new Intl.ListFormat(words().numbers).format(named) });
  });
}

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
  byId("why").textContent = isProjected ? why(after - before) : "";
  byId("revised").textContent = revised(after).join(" ");
  byId("caution").textContent = cautions().join(" ");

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
