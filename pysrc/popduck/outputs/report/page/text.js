// Words, numbers and elements. Users' text reaches the page only as text nodes.

async function unpack(text) {
  const bytes = Uint8Array.fromBase64?.(text) ?? Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

const data = await unpack(document.getElementById("data").textContent);
// A link from another page of the same report brings the reader's choices.
const brought = Object.fromEntries(new URLSearchParams(location.search));
const state = {
  language: Object.hasOwn(data.words, brought.language) ? brought.language : data.language,
  wantedProjection: brought.projection, wantedScenario: brought.scenario, wantedYear: Number(brought.year),
  percent: false, sort: "change", descending: true, ranked: "mean_age", mapped: "change", comparing: "mean_age",
};

const byId = (id) => document.getElementById(id);
const words = () => data.words[state.language];
const isNumber = (value) => Number.isFinite(value);

function say(key, values = {}) {
  return words().page[key].replace(/\{(\w+)\}/g, (_, name) => (name === "day" ? day() : values[name]));
}

/** The day of the year on which the study counts its people. */
function day() {
  const [month, date] = data.day;
  return `${date} ${words().page.months.split(", ")[month - 1]}`;
}

/** The translation of a name that may be the user's own, in which case it stays as it is. */
function term(group, name) {
  return Object.hasOwn(words()[group], name) ? words()[group][name] : name;
}

const formats = new Map();
function number(value, decimals = 0, more = {}) {
  if (!isNumber(value)) return "–";
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const options = { ...digits, useGrouping: "always", signDisplay: "negative", ...more };
  const key = state.language + JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new Intl.NumberFormat(words().numbers, options));
  return formats.get(key).format(value);
}

const percent = (value, decimals = 1, more = {}) =>
  number(isNumber(value) ? value / 100 : null, decimals, { style: "percent", ...more });
const signed = (value, decimals) => percent(value, decimals, { signDisplay: "exceptZero" });
const difference = (value) => number(value, 0, { signDisplay: "exceptZero" });
const whole = (value) => (isNumber(value) ? Math.round(value) : null);
const growth = (from, to) => (from > 0 && isNumber(to) ? 100 * (to / from - 1) : null);

function element(tag, attributes, ...children) {
  const node = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4)) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children.filter((child) => child !== undefined));
  return node;
}

const paragraph = (...sentences) => element("p", {}, sentences.filter(Boolean).join(" "));
const link = (place) => element("a", { href: address(place) }, place.name);

/** A table row whose first cell heads it. */
function row([head, ...cells], attributes = {}) {
  const rest = cells.map((cell) => element("td", {}, cell));
  return element("tr", attributes, element("th", { scope: "row" }, ...[head].flat()), ...rest);
}

const groupRow = (title, colspan) => element("tr", { class: "group" }, element("th", { colspan }, title));

function fill(table, headings, rows) {
  const cells = headings.map((one) => (one instanceof Node ? one : element(one === "" ? "td" : "th", { scope: "col" }, one)));
  table.replaceChildren(element("thead", {}, element("tr", {}, ...cells)), element("tbody", {}, ...rows));
  return table;
}

const scrolling = (headings, rows) => element("div", { class: "scroll" }, fill(element("table", {}), headings, rows));

/** Shows or hides the section that holds an element, and says which. */
function showing(id, isShown) {
  byId(id).closest("section").hidden = !isShown;
  return Boolean(isShown);
}

/** Sets a select's [value, label] options. With fewer than `least` there is nothing to choose, and it hides. */
function offer(id, options, chosen, least = 2) {
  byId(id).replaceChildren(...options.map(([value, label]) => new Option(label, value, false, value === chosen)));
  (byId(id).closest("label") ?? byId(id)).hidden = options.length < least;
}
