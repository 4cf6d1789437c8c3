// Finds a territory by a part of its name, whatever the accents, or by its code.

import { data } from "./data.js";
import { byId, element } from "./elements.js";
import { address, elsewhere } from "./figures.js";
import { remember } from "./state.js";
import { say, term } from "./text.js";

const MOST_MATCHES = 8;
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

export function startSearch() {
  const box = byId("search"), list = byId("matches");
  const everyPlace = [...data.places.filter((place) => !elsewhere.has(place.id)), ...elsewhere.values()];
  let matches = [], active = 0;

  function show() {
    const items = matches.map((place, at) => element("li",
      { role: "option", id: `match-${at}`, "aria-selected": at === active, onmousedown: () => pick(place) },
      place.name, " ", element("small", {}, `${term("levels", place.level)} · ${place.id}`)));
    list.replaceChildren(...(items.length ? items : [element("li", {}, say("no_match"))]));
    list.hidden = !box.value.trim();
    box.setAttribute("aria-expanded", !list.hidden);
    box.setAttribute("aria-activedescendant", matches.length ? `match-${active}` : "");
  }

  function pick(place) {
    box.value = "";
    matches = [];
    show();
    if (!place) return;
    remember();
    location.href = address(place);
  }

  box.oninput = () => {
    const typed = folded(box.value), parts = typed.split(/\s+/);
    const rank = (place) => (folded(place.id) === typed ? 0 : folded(place.name).startsWith(typed) ? 1 : 2);
    matches = everyPlace
      .filter((place) => typed && parts.every((part) => folded(`${place.name} ${place.id}`).includes(part)))
      .sort((a, b) => rank(a) - rank(b) || a.name.length - b.name.length)
      .slice(0, MOST_MATCHES);
    active = 0;
    show();
  };
  box.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter" && matches.length) pick(matches[active]);
    if (event.key === "Escape") pick();
    if (step && matches.length) {
      event.preventDefault();
      active = (active + step + matches.length) % matches.length;
      show();
    }
  };
  box.onblur = () => pick();
}
