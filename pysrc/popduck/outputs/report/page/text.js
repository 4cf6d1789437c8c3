// Words and numbers in the reader's language.

import { data } from "./data.js";
import { state } from "./state.js";

export const words = () => data.words[state.language];
export const isNumber = (value) => Number.isFinite(value);

export function say(key, values = {}) {
  return words().page[key].replace(/\{(\w+)\}/g, (_, name) => (name === "day" ? words().day : values[name]));
}

export const sentences = (...texts) => texts.filter(Boolean).join(" ");

/** The translation of a name that may be the user's own, in which case it stays as it is. */
export function term(group, name) {
  return Object.hasOwn(words()[group] ?? {}, name) ? words()[group][name] : name;
}

const formats = new Map();
export function number(value, decimals = 0, more = {}) {
  if (!isNumber(value)) return "–";
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  /** @type {Intl.NumberFormatOptions} */
  const options = { ...digits, useGrouping: "always", signDisplay: "negative", ...more };
  const key = state.language + JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new Intl.NumberFormat(words().numbers, options));
  return formats.get(key).format(value);
}

export const percent = (value, decimals = 1, more = {}) =>
  number(isNumber(value) ? value / 100 : null, decimals, { style: "percent", ...more });
export const signed = (value, decimals) => percent(value, decimals, { signDisplay: "exceptZero" });
export const difference = (value, decimals = 0) => number(value, decimals, { signDisplay: "exceptZero" });
export const between = (lower, upper) => (isNumber(lower) ? `${number(lower)} – ${number(upper)}` : "–");
export const growth = (from, to) => (from > 0 && isNumber(to) ? 100 * (to / from - 1) : null);
