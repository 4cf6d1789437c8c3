// The schools of the current territory and of those inside it, the likeliest to be short of places first.

import { data } from "./data.js";
import { byId, fill, offerMore, row, showing } from "./elements.js";
import { baseYear, descendantsOf } from "./figures.js";
import { SHORT_RANKING } from "./ranking.js";
import { choices, state } from "./state.js";
import { between, difference, isNumber, number, percent, say } from "./text.js";

export function writeSchools() {
  const inside = new Set([state.place, ...descendantsOf(state.place)].map((place) => place.id));
  const schools = data.schools.filter((school) =>
    school.series === state.series?.series && school.scenario === state.series.scenario && inside.has(school.place));
  if (!showing("schools", schools.length)) return;
  const { first, years } = schools[0], ahead = state.year > baseYear() ? Math.max(state.year - first, 0) : years.length - 1;
  const entries = schools.map((school) => {
    const [pupils, lower, upper, chance] = school.years[ahead];
    return { ...school, before: school.years[0][0], pupils, lower, upper, chance };
  }).sort((a, b) => (b.chance ?? -1) - (a.chance ?? -1) || b.pupils - a.pupils);
  const hasPlaces = entries.some((school) => isNumber(school.capacity));
  const headings = [say("school_name"), first, first + ahead, say("change"), say("range", { level: 80 })];
  const rows = entries.slice(0, choices["schools-more"] ? undefined : SHORT_RANKING).map((school) => row([
    school.name, number(school.before), number(school.pupils), difference(school.pupils - school.before),
    between(school.lower, school.upper), ...(hasPlaces ? [number(school.capacity), chanceOf(school.chance)] : []),
  ], { "data-school": school.id }));
  fill(byId("schools"), [...headings, ...(hasPlaces ? [say("capacity"), say("over_capacity")] : [])], rows);
  offerMore("schools-more", entries.length, SHORT_RANKING);
}

/** No forecast is certain, so the ends are shown as limits. */
const chanceOf = (chance) => (chance === 0 ? `< ${percent(1, 0)}` : chance === 100 ? `> ${percent(99, 0)}` : percent(chance, 0));
