// The caveats that bear on a territory, and whose report this is.

const MOST_NAMES = 4, MOST_MESSAGES = 20;

/** Those about the chosen series or one that it builds on, and about the whole study, this place or one above it. */
function notesAbove() {
  const { id, above } = state.place;
  return seriesNotes().filter((note) => !note.within && [null, id, ...above].includes(note.territory_id));
}

function notesBelow() {
  const below = new Set(descendantsOf(state.place).map((place) => place.id));
  return seriesNotes().filter((note) => below.has(note.territory_id) || (note.within && note.territory_id === state.place.id));
}

function seriesNotes() {
  const names = [null, ...(state.series ?? observed)?.builtOn ?? []];
  return data.notes.filter((note) => names.includes(note.projection));
}

const inPlainWords = (note) => words().notes[note.kind] ?? words().notes[note.severity];

/** The few that a reader must see before any figure: doubts about the projection itself. */
function cautions() {
  const isGrave = (note) => note.projection && (note.severity === "suspicious" || note.kind === "small_population");
  return [...new Set(notesAbove().filter(isGrave).map(inPlainWords))];
}

function writeQuality() {
  const kinds = new Map(), reaching = new Set([...notesAbove(), ...notesBelow()]);
  for (const note of data.notes) if (reaching.has(note)) kinds.set(note.kind, [...(kinds.get(note.kind) ?? []), note]);
  const items = [...kinds].map(([kind, notes]) => {
    // What is filed under the top of the tree is about everywhere.
    const local = notes.filter((note) => note.within || places.get(note.territory_id)?.above.length);
    const names = [...new Set(local.flatMap((note) => note.names))];
    const where = names.slice(0, MOST_NAMES).join(", ") + (names.length > MOST_NAMES ? "…" : "");
    return element("li", { "data-kind": kind }, inPlainWords(notes[0]), " ", element("small", {}, where && `(${where})`),
      element("details", {},
        element("summary", {}, say("details", { count: number(notes.reduce((sum, note) => sum + note.cases, 0)) })),
        ...notes.flatMap((note) => note.messages).slice(0, MOST_MESSAGES).map((texts) => element("p", { class: "note" }, texts[state.language]))));
  });
  byId("quality").replaceChildren(items.length ? element("ul", {}, ...items) : paragraph(say("no_notes")));
}

function writeSources() {
  const cited = (one) => one.file + (one.address
    ? ` (${[say("downloaded", one), one.changed && say("changed")].filter(Boolean).join(", ")})` : "");
  const tables = [...new Set(data.sources.map((one) => one.table))];
  byId("sources").replaceChildren(...tables.map((table) => element("li", {},
    element("strong", {}, term("inputs", table) + ": "), data.sources.filter((one) => one.table === table).map(cited).join("; "))));
  const date = new Intl.DateTimeFormat(words().numbers, { dateStyle: "long", timeZone: "UTC" }).format(new Date(data.date));
  byId("byline").textContent = [data.author, date].filter(Boolean).join(" · ");
  byId("footer").textContent = say("footer", { version: data.version });
  if (data.logo) Object.assign(byId("logo"), { src: data.logo, alt: data.author ?? "", hidden: false });
}
