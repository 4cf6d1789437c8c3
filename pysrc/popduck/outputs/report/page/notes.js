// The caveats that bear on a territory, and whose report this is.

import { data } from "./data.js";
import { byId, element, paragraph } from "./elements.js";
import { descendantsOf, observed } from "./figures.js";
import { state } from "./state.js";
import { number, say, term, words } from "./text.js";

const MOST_NAMES = 4, MOST_MESSAGES = 20;

/** Those on the chosen scenario or one that it builds on, by whose they are. */
function notesByOwner() {
  const { id, above } = state.place, series = state.series ?? observed;
  const below = new Set(descendantsOf(state.place).map((place) => place.id));
  const notes = data.notes.filter(({ projection, scenario }) => !projection
    || (scenario ? series?.runs.includes(`${projection}/${scenario}`) : series?.builtOn.includes(projection)));
  return {
    own: notes.filter((note) => !note.within && note.territory_id === id),
    within: notes.filter((note) => below.has(note.territory_id) || (note.within && note.territory_id === id)),
    wider: notes.filter((note) => !note.within && [null, ...above].includes(note.territory_id)),
  };
}

const inPlainWords = (note) => words().notes[note.kind] ?? words().notes[note.severity];

/** The few that a reader must see before any figure: doubts about the projection itself. */
export function cautions() {
  const { own, wider } = notesByOwner(), isGrave = (note) => note.projection && note.severity === "suspicious";
  return [...new Set([
    ...own.filter((note) => isGrave(note) || note.kind === "small_population").map(inPlainWords),
    ...wider.filter(isGrave).map((note) => `${note.names[0] ?? words().book.everywhere}: ${inPlainWords(note)}`),
  ])];
}

function noteItem(notes, isOwn) {
  const names = isOwn ? [] : [...new Set(notes.flatMap((note) => note.names))];
  const where = names.slice(0, MOST_NAMES).join(", ") + (names.length > MOST_NAMES ? "…" : "");
  return element("li", { "data-kind": notes[0].kind }, inPlainWords(notes[0]), " ", element("small", {}, where && `(${where})`),
    element("details", {},
      element("summary", {}, say("details", { count: number(notes.reduce((sum, note) => sum + note.cases, 0)) })),
      ...notes.flatMap((note) => note.messages).slice(0, MOST_MESSAGES).map((texts) => element("p", { class: "note" }, texts[state.language]))));
}

export function writeQuality() {
  const groups = Object.entries(notesByOwner()).filter(([, notes]) => notes.length).flatMap(([owner, notes]) => [
    element("h3", {}, say(`notes_${owner}`, { place: state.place.name })),
    element("ul", { "data-owner": owner }, ...[...new Set(notes.map((note) => note.kind))]
      .map((kind) => noteItem(notes.filter((note) => note.kind === kind), owner === "own"))),
  ]);
  byId("quality").replaceChildren(...(groups.length ? groups : [paragraph(say("no_notes"))]));
}

export function writeSources() {
  const cited = (one) => one.file + (one.address
    ? ` (${[say("downloaded", one), one.changed && say("changed")].filter(Boolean).join(", ")})` : "");
  const tables = [...new Set(data.sources.map((one) => one.table))];
  byId("sources").replaceChildren(...tables.map((table) => element("li", {},
    element("strong", {}, term("inputs", table) + ": "), data.sources.filter((one) => one.table === table).map(cited).join("; "))));
  byId("byline").textContent = [data.author, words().date].filter(Boolean).join(" · ");
  byId("footer").textContent = say("footer", { version: data.version });
  if (data.logo) Object.assign(byId("logo"), { src: data.logo, alt: data.author ?? "", hidden: false });
}
