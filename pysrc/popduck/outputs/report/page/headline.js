// The first sentences and the cards.

import { span } from "./change.js";
import { data } from "./data.js";
import { byId, element } from "./elements.js";
import {
  baseYear, childrenOf, field, figure, indicator, indicatorName, inForce, link, observed, recordOf, shown,
} from "./figures.js";
import { cautions } from "./notes.js";
import { state } from "./state.js";
import { difference, growth, number, percent, say, signed, term, words } from "./text.js";

/** What drives the change. Its parts are whole persons that add up to it. */
function why(change) {
  const years = Array.from({ length: state.year - baseYear() }, (_, ahead) => baseYear() + ahead);
  const sums = years.map((year) => field(recordOf(state.place, year), "so_far"));
  if (!sums.every(Boolean)) return "";
  const [natural, migration] = sums.at(-1), adjustment = change - natural - migration;
  const isAdjusted = Math.abs(adjustment) > 2 + Math.abs(change) / 200;
  const moved = isAdjusted ? migration : change - natural, rest = change - natural - moved;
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
    const values = { edition: term("series", edition), year: state.year, before: number(before), change: difference(after - before) };
    const parts = CAUSES.map((cause, at) => ({ cause, count: people[at] })).sort((a, b) => Math.abs(b.count) - Math.abs(a.count));
    if (!parts[0].count) return say("unrevised", values);
    parts[0].count += after - before - people.reduce((sum, count) => sum + count);
    const named = parts.filter(({ count }) => count).map(({ cause, count }) => say(`revised_${cause}`, { people: difference(count) }));
    return say("revised", { ...values, parts: new Intl.ListFormat(words().numbers).format(named) });
  });
}

const nearestWithFigures = (place) => childrenOf(place).flatMap((child) => (child.spans.length ? child : nearestWithFigures(child)));

export function writeHeadline() {
  const { place, year } = state, base = baseYear();
  const [before, after] = [base, year].map((one) => indicator(place, one, "population"));
  const range = field(recordOf(place, year), "range");
  const values = { place: place.name, year, base, before: number(before), after: number(after) };
  const isProjected = year > base && inForce(place, year) !== observed;
  const isCounted = after === figure(recordOf(place, year, observed ?? null), "population");
  const lead = [say(after === null ? "no_figures" : isCounted ? "lead_observed" : "lead_start", values)];
  if (isProjected) {
    const scenario = term("scenarios", state.series.scenario);
    lead[0] = say("lead", { ...values, scenario, change: signed(growth(before, after)) });
    if (range) {
      const limits = { lower: number(range[1]), upper: number(range[2]) };
      lead.push(say(range[4] ? "lead_conditional" : "lead_range", limits));
    }
  }
  byId("lead").textContent = lead.join(" ");
  byId("inside").replaceChildren(...(after === null ? nearestWithFigures(place).map(link) : []));
  byId("why").textContent = isProjected ? why(after - before) : "";
  byId("revised").textContent = revised(after).join(" ");
  byId("caution").textContent = cautions().join(" ");

  const cards = ["population", "share_0_15", "share_65_plus", "mean_age"].flatMap((name) => {
    const show = (value) => (name.startsWith("share") ? percent(value) : shown(name, value));
    const [then, now] = span().map((one) => indicator(place, one, name));
    return now === null ? [] : element("div", { class: "card", "data-indicator": name },
      element("span", {}, `${indicatorName(name)}, ${year}`),
      element("strong", {}, show(now)),
      element("small", {}, then === null || span()[0] === year ? "" : say("in_year", { value: show(then), year: span()[0] })));
  });
  byId("cards").replaceChildren(...cards);
}
