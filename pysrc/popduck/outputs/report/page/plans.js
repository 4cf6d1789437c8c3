// Puts into words what the study adds to a scenario: homes, migrants, institutions and what-ifs.

import { data } from "./data.js";
import { isOf } from "./figures.js";
import { isNumber, number, say, sentences } from "./text.js";

const MOST_LISTED = 4;
const RATE_PLANS = { total_fertility: "fertility", fertility_factor: "fertility", mortality_factor: "mortality" };

/** Those of a series in a territory, within it, or for an area that holds it. */
export const plansOf = (place, series) => data.plans.filter((plan) => isOf(plan, series)
  && (plan.holders.includes(place.id) || place.above.includes(plan.territory_id)));

export const componentOfPlan = ({ kind }) => (kind === "stock" ? undefined : RATE_PLANS[kind] ?? "migration");

function planInWords(plan) {
  const { kind, first, last } = plan;
  return sentences(
    say(`plan_${kind}`, { ...plan, name: plan.name ?? say("unnamed"), amount: number(plan.amount, kind in RATE_PLANS ? 2 : 0),
      years: first === last ? first : `${first}–${last}` }),
    isNumber(plan.expected) && plan.expected !== plan.amount && say("plan_expected", { count: number(plan.expected) }));
}

export const someOf = (texts) => [...texts.slice(0, MOST_LISTED), texts.length > MOST_LISTED && say("and_more", { count: number(texts.length - MOST_LISTED) })];

/** The largest few of each kind. */
export const plansInWords = (plans) => sentences(...[...new Set(plans.map((plan) => plan.kind))]
  .flatMap((kind) => someOf(plans.filter((plan) => plan.kind === kind).map(planInWords))));
