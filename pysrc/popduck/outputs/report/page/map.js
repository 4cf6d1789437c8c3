// The map of the territories that the ranking lists. Its colours are ColorBrewer's, for colour-blind readers.

import { changeOf, Marks, span } from "./change.js";
import { byId, element, offered, showing } from "./elements.js";
import {
  address, baseYear, decimalsOf, indicatorName, indicatorOptions, observed, scenarios, shown, timeline, unitOf, yearOf,
} from "./figures.js";
import { compared } from "./ranking.js";
import { choices, state } from "./state.js";
import { difference, isNumber, number, say, signed } from "./text.js";

const RISING = ["#ffffcc", "#c7e9b4", "#7fcdbb", "#41b6c4", "#2c7fb8", "#253494"];
const LOSSES = ["#fddbc7", "#ef8a62", "#b2182b"], GAINS = ["#d1e5f0", "#67a9cf", "#2166ac"];
const NO_FIGURE = "#d9dde1";

/** In pixels: the least that a finger can hit. */
const FINGERTIP = 44;

/** What the map shows: the population's change in percent, or an indicator or its change. */
function measure() {
  const chosen = offered("map-indicator", [["change", `${say("growth")} (%)`], ...indicatorOptions()]);
  const name = chosen === "change" ? "population" : chosen;
  const key = chosen === "change" ? "percent" : choices["map-change"] ? "change" : "after";
  byId("map-change").closest("label").hidden = key === "percent";
  const show = { percent: signed, change: (value) => difference(value, decimalsOf(name)), after: (value) => shown(name, value) }[key];
  const title = { percent: say("growth"), change: say("change_of", { name: indicatorName(name) }), after: indicatorName(name) }[key];
  const years = (key === "after" ? [state.year] : span()).map((year) => yearOf(name, year));
  return { name, key, show, title: `${title}, ${[...new Set(years)].join("–")}` };
}

/** Round limits between classes, and a colour for each. They hold for all years and scenarios, so that change shows. */
function classesOf(members, { name, key }) {
  const last = timeline().at(-1), years = key === "after" ? [baseYear(), Math.round((baseYear() + last) / 2), last] : [last];
  const values = (state.series ? scenarios() : [observed]).flatMap((series) => years.map(span)
    .flatMap((ends) => members.map((place) => changeOf(place, name, ends, series)[key]))).filter(isNumber);
  const limits = (among, count) => {
    const sorted = [...among].sort((a, b) => a - b);
    const cuts = Array.from({ length: count - 1 }, (_, at) => sorted[Math.floor((sorted.length * (at + 1)) / count)]);
    return [...new Set(cuts.map((cut) => Number(cut?.toPrecision(2))).filter(Boolean))];
  };
  if (key !== "after" || values.some((value) => value < 0)) {
    const steps = limits(values.map(Math.abs), 3), count = steps.length + 1;
    return {
      cuts: [...steps.map((step) => -step).reverse(), 0, ...steps],
      colours: [...LOSSES.slice(0, count).reverse(), ...GAINS.slice(0, count)],
    };
  }
  const cuts = limits(values, RISING.length);
  return { cuts, colours: RISING.slice(-cuts.length - 1) };
}

export function drawMap() {
  const { area, members } = compared(), drawn = members.filter((place) => place.shape);
  if (!showing("map", drawn.length > 1)) return;
  const what = measure(), { name, key, show, title } = what, years = span(), marks = new Marks();
  const { cuts, colours } = classesOf(drawn, what);
  const changes = new Map(drawn.map((place) => [place, changeOf(place, name, years)]));
  byId("map-title").textContent = title;

  const marked = (place) => marks.on(place, state.year, name) + (key === "after" ? "" : marks.onChange(changes.get(place)));
  const label = (place) => `${place.name}: ${show(changes.get(place)[key])}${marked(place)} ${unitOf(name)}`.trim();
  const tell = (place) => (byId("map-reading").textContent = changes.has(place) ? label(place) : "\u00a0");
  const ring = element("svg:g", { id: "map-focus" });
  // The current territory is drawn last, so that no neighbour covers its outline. Tab stops at one shape only.
  const inOrder = drawn.toSorted((a, b) => Number(a === state.place) - Number(b === state.place));
  const anchors = new Map(inOrder.map((place) => {
    const value = changes.get(place)[key];
    const colour = isNumber(value) ? colours[cuts.filter((cut) => value >= cut).length] : NO_FIGURE;
    const anchor = element("svg:a", {
      href: address(place), "data-id": place.id, "aria-label": label(place), tabindex: place === inOrder.at(-1) ? 0 : -1,
      class: place === state.place ? "current" : undefined,
      onmouseenter: () => tell(place),
      onfocus: () => {
        tell(place);
        ring.replaceChildren(...[0, 1].map(() => element("svg:path", { d: place.shape.path })));
      },
      onkeydown: (event) => {
        const next = anchors.get(neighbour(place, drawn, event.key));
        if (event.key.startsWith("Arrow")) event.preventDefault();
        if (!next) return;
        [anchor.tabIndex, next.tabIndex] = [-1, 0];
        next.focus();
      },
    }, element("svg:path", { d: place.shape.path, fill: colour }, element("svg:title", {}, label(place))));
    return [place, anchor];
  }));
  const isSmall = frame(drawn);
  byId("map").ariaLabel = `${say("map", { place: area.name })}. ${say("map_keys")}`;
  byId("map").replaceChildren(...anchors.values(), ring);
  tell(state.place);

  const limit = (cut) => number(cut, Number.isInteger(cut) ? 0 : Math.abs(cut) < 1 ? 2 : 1) + (key === "percent" ? "%" : "");
  byId("map-legend").replaceChildren(...colours.map((colour, at) =>
    element("span", { style: `border-color: ${colour}` }, element("i", {}, at ? limit(cuts[at - 1]) : ""))));
  byId("map-note").textContent = [
    isSmall && say("map_zoom"),
    say("map_note"),
    marks.text,
    drawn.some((place) => !isNumber(changes.get(place)[key])) && say("map_grey"),
    drawn.length < members.length && say("map_missing", { count: number(members.length - drawn.length) }),
    ...new Set(drawn.map((place) => place.shape.credit)),
  ].filter(Boolean).join(" ");
}

/** Shows all the shapes, and says whether they are too small to tap. If so, the first tap zooms in. */
function frame(drawn) {
  const map = byId("map"), button = byId("map-whole"), boxes = drawn.map((place) => place.shape.box);
  const [west, north, east, south] = [Math.min, Math.min, Math.max, Math.max].map((end, side) => end(...boxes.map((box) => box[side])));
  const view = (box, isWhole) => {
    map.setAttribute("viewBox", box.join(" "));
    map.classList.toggle("zoomed", !isWhole);
    button.hidden = isWhole;
  };
  (button.onclick = () => view([west, north, east - west, south - north], true))();
  const sizes = boxes.map((box) => Math.min(box[2] - box[0], box[3] - box[1])).sort((a, b) => a - b);
  const zoom = FINGERTIP / (sizes[Math.floor(sizes.length / 10)] * map.getScreenCTM().a);
  const isSmall = zoom > 1.2 && matchMedia("(pointer: coarse)").matches;
  map.onclick = (event) => {
    if (!isSmall || !button.hidden || !event.detail) return;
    event.preventDefault();
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
    const [width, height] = [(east - west) / zoom, (south - north) / zoom];
    view([x - width / 2, y - height / 2, width, height], false);
  };
  return isSmall;
}

/** The nearest territory in the direction of an arrow key. */
function neighbour(place, among, key) {
  const [right, down] = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowDown: [0, 1], ArrowUp: [0, -1] }[key] ?? [0, 0];
  const centre = ({ shape: { box } }) => [box[0] + box[2], box[1] + box[3]];
  const distance = (other) => {
    const [x, y] = centre(other).map((value, axis) => value - centre(place)[axis]);
    const ahead = x * right + y * down;
    return ahead > 0 ? ahead + 2 * Math.abs(x * down + y * right) : Infinity;
  };
  return among.filter((other) => distance(other) < Infinity).sort((a, b) => distance(a) - distance(b))[0];
}
