// Change over time, and the marks on figures that are not what they seem. Every table and the map share these.

import { data } from "./data.js";
import {
  baseYear, decimalsOf, field, indicator, inForce, isStockIndicator, observed, recordOf, sourcesOf, timeline, unitOf,
} from "./figures.js";
import { state } from "./state.js";
import { growth, isNumber, say, sentences } from "./text.js";

const COUNTS = ["population", "men", "women", "births", "deaths"];
const BORROWED = { total_fertility: "fertility", mean_age_at_birth: "fertility", life_expectancy: "mortality" };

/** The years between which change is measured: from the base, or in the past from the first year. */
/** @type {(year?: number) => [number, number]} */
export const span = (year = state.year) => [year > baseYear() ? baseYear() : timeline()[0], year];

/** The observed years, within a span, in which a territory's boundary changed, and the people that it moved. */
export const boundaryChanges = (place, [from, to]) => data.boundaries
  .filter(([id, year]) => id === place.id && year >= from && year < to && inForce(place, year) === observed);

/** An indicator at both ends of a span, and its change. People that a boundary moved are no growth or decline. */
export function changeOf(place, name, years = span(), series = state.series) {
  const [before, after] = years.map((year) => indicator(place, year, name, series));
  const moves = boundaryChanges(place, years), moved = moves.reduce((sum, [, , people]) => sum + people, 0);
  const isAdjusted = moves.length > 0 && name === "population";
  const isKnown = isNumber(before) && isNumber(after) && years[0] < years[1] && (isAdjusted || !moves.length || unitOf(name));
  const change = isKnown ? Number((after - before - (isAdjusted ? moved : 0)).toFixed(decimalsOf(name))) : null;
  const rate = isKnown && COUNTS.includes(name) ? growth(before, before + change) : null;
  return { before, after, change, percent: rate && Number(rate.toFixed(1)), isAdjusted: isAdjusted && isKnown };
}

/** Collects the footnotes of one table or map. */
export class Marks {
  notes = new Set();
  lenders = new Set();

  /** The marks that go after a figure: for a projected event in a year that reads as past, and for borrowed rates. */
  on(place, year, name) {
    if (isStockIndicator(name) || inForce(place, year) === observed || indicator(place, year, name) === null) return "";
    const component = BORROWED[Object.keys(BORROWED).find((start) => name.startsWith(start))];
    const lenders = component ? sourcesOf(place, component).map((source) => source.borrowed_from) : [];
    const isBorrowed = lenders.length > 0 && lenders.every(Boolean);
    if (isBorrowed) for (const lender of lenders) this.lenders.add(lender);
    return this.mark(year <= baseYear(), "*", "estimated_note") + (isBorrowed ? "†" : "");
  }

  onChange({ isAdjusted }) {
    return this.mark(isAdjusted, "‡", "boundary_note");
  }

  mark(applies, sign, key) {
    if (applies) this.notes.add(`${sign} ${say(key)}`);
    return applies ? sign : "";
  }

  get text() {
    const lenders = [...this.lenders].slice(0, 4).join(", ") + (this.lenders.size > 4 ? "…" : "");
    return sentences(...this.notes, lenders && `† ${say("borrowed_note", { place: lenders })}`);
  }
}

export const graduatedNote = (years) => years.some((year) => field(recordOf(state.place, year), "graduated")) && say("graduated_note");
