// The reader's choices, which the address holds, and what they come to for the territory that is shown.

import { data } from "./data.js";

/** Each is the id of its control, if it has one. Ticks and buttons give "yes" or "". */
const USUAL = {
  language: data.language, projection: "", scenario: "", year: "", overlay: "", "overlay-year": "", percent: "",
  "map-indicator": "change", "map-change": "", "ranking-level": "", "ranking-indicator": "population", sort: "",
  ascending: "", "ranking-more": "", "schools-more": "", "comparison-indicator": "mean_age",
};
export const choices = { ...USUAL };

/** @type {{language: string, code: string, place?: Place, series?: Series, year?: number}} */
export const state = { language: data.language, code: "" };

/** As in `#01002?scenario=high&year=2035`. */
export function hashOf(code) {
  const query = new URLSearchParams(Object.entries(choices).filter(([key, value]) => value !== USUAL[key])).toString();
  return `#${encodeURIComponent(code)}${query && "?"}${query}`;
}

export function readAddress() {
  const [code, query] = location.hash.slice(1).split("?"), given = new URLSearchParams(query);
  for (const key of Object.keys(USUAL)) choices[key] = given.get(key) ?? USUAL[key];
  state.code = new URLSearchParams(`code=${code.replaceAll("+", "%2B").replaceAll("&", "%26")}`).get("code");
}

/** Keeps the choices and the scroll position for a reload, a link, and Back. */
export const remember = () => history.replaceState({ scroll: scrollY }, "", hashOf(state.code));

/** Browsers limit how often the address may change, so a choice that is still being dragged is not kept. */
export function choose(change, isFinal = true) {
  Object.assign(choices, change);
  dispatchEvent(new Event("choice"));
  if (isFinal) remember();
}
