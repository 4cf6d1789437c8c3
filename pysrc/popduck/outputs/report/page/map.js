// The map of the territories that the ranking lists. Its colours are ColorBrewer's, for colour-blind readers.

const RISING = ["#ffffcc", "#c7e9b4", "#7fcdbb", "#41b6c4", "#2c7fb8", "#253494"];
const LOSSES = ["#fddbc7", "#ef8a62", "#b2182b"], GAINS = ["#d1e5f0", "#67a9cf", "#2166ac"];
const NO_FIGURE = "#d9dde1";

/** The years between which growth is mapped: from the base, or in the past from the first year. */
const growthYears = (year) => [year > baseYear() ? baseYear() : timeline()[0], year];

function mapped(place, year) {
  if (state.mapped !== "change") return indicator(place, year, state.mapped);
  return growth(...growthYears(year).map((one) => indicator(place, one, "population")));
}

/** Round limits between classes, and a colour for each class. They hold for all years, so that change shows. */
function classesOf(members) {
  const last = timeline().at(-1), years = [baseYear(), Math.round((baseYear() + last) / 2), last];
  const values = (state.mapped === "change" ? [last] : years)
    .flatMap((year) => members.map((place) => mapped(place, year))).filter(isNumber);
  const limits = (among, count) => {
    const sorted = [...among].sort((a, b) => a - b);
    const cuts = Array.from({ length: count - 1 }, (_, at) => sorted[Math.floor((sorted.length * (at + 1)) / count)]);
    return [...new Set(cuts.map((cut) => Number(cut?.toPrecision(2))).filter(Boolean))];
  };
  if (state.mapped === "change" || values.some((value) => value < 0)) {
    const steps = limits(values.map(Math.abs), 3), count = steps.length + 1;
    return {
      cuts: [...steps.map((step) => -step).reverse(), 0, ...steps],
      colours: [...LOSSES.slice(0, count).reverse(), ...GAINS.slice(0, count)],
    };
  }
  const cuts = limits(values, RISING.length);
  return { cuts, colours: RISING.slice(-cuts.length - 1) };
}

function drawMap() {
  const { area, members } = compared(), drawn = members.filter((place) => place.shape);
  if (!showing("map", drawn.length > 1)) return;
  const isGrowth = state.mapped === "change", { cuts, colours } = classesOf(drawn);
  const show = (value) => (isGrowth ? signed(value) : shown(state.mapped, value));
  offer("map-indicator", [["change", say("growth")], ...indicatorOptions()], state.mapped);
  const unit = isGrowth ? "" : unitOf(state.mapped), isStock = isGrowth || isStockIndicator(state.mapped);
  const when = isGrowth ? growthYears(state.year).join("–") : isStock ? state.year : flowYear(state.year);
  byId("map-title").textContent = `${isGrowth ? say("growth") : indicatorName(state.mapped)}, ${when}`;

  const label = (place) => `${place.name}: ${show(mapped(place, state.year))} ${unit}`.trim();
  const tell = (place) => (byId("map-reading").textContent = place.shape ? label(place) : "\u00a0");
  // The current territory is drawn last, so that no neighbour covers its outline. Tab stops at one shape only.
  const inOrder = drawn.toSorted((a, b) => (a === state.place) - (b === state.place));
  const anchors = new Map(inOrder.map((place) => {
    const value = mapped(place, state.year);
    const fill = isNumber(value) ? colours[cuts.filter((cut) => value >= cut).length] : NO_FIGURE;
    const anchor = element("svg:a", {
      href: address(place), "data-id": place.id, "aria-label": label(place), tabindex: place === inOrder.at(-1) ? 0 : -1,
      class: place === state.place ? "current" : undefined,
      onmouseenter: () => tell(place),
      onfocus: () => tell(place),
      onkeydown: (event) => {
        const next = anchors.get(neighbour(place, drawn, event.key));
        if (event.key.startsWith("Arrow")) event.preventDefault();
        if (!next) return;
        [anchor.tabIndex, next.tabIndex] = [-1, 0];
        next.focus();
      },
    }, element("svg:path", { d: place.shape.path, fill }, element("svg:title", {}, label(place))));
    return [place, anchor];
  }));
  const [west, north, east, south] = [Math.min, Math.min, Math.max, Math.max]
    .map((end, side) => end(...drawn.map((place) => place.shape.box[side])));
  byId("map").setAttribute("viewBox", `${west} ${north} ${east - west} ${south - north}`);
  byId("map").ariaLabel = `${say("map", { place: area.name })}. ${say("map_keys")}`;
  byId("map").replaceChildren(...anchors.values());
  tell(drawn.includes(state.place) ? state.place : {});

  const limit = (cut) => number(cut, Number.isInteger(cut) ? 0 : Math.abs(cut) < 1 ? 2 : 1) + (isGrowth ? "%" : "");
  byId("map-legend").replaceChildren(...colours.map((colour, at) =>
    element("span", { style: `border-color: ${colour}` }, element("i", {}, at ? limit(cuts[at - 1]) : ""))));
  byId("map-note").textContent = [
    say("map_note"),
    drawn.some((place) => !isNumber(mapped(place, state.year))) && say("map_grey"),
    drawn.length < members.length && say("map_missing", { count: number(members.length - drawn.length) }),
    ...new Set(drawn.map((place) => place.shape.credit)),
  ].filter(Boolean).join(" ");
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
