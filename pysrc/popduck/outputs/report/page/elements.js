// Elements and tables. Users' text reaches the page only as text nodes.

import { choices } from "./state.js";
import { number, say, sentences } from "./text.js";

/** @type {(id: string) => any} */
export const byId = (id) => document.getElementById(id);

export function element(tag, attributes, ...children) {
  const node = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4)) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children.filter((child) => child !== undefined));
  return node;
}

export function sayAll() {
  for (const node of document.querySelectorAll("[data-say]")) node.textContent = say(node.getAttribute("data-say"));
}

export const paragraph = (...texts) => element("p", {}, sentences(...texts));

/** A table row whose first cell heads it. */
export function row(contents, attributes = {}) {
  const [head, ...cells] = contents;
  const rest = cells.map((cell) => element("td", {}, cell));
  return element("tr", attributes, element("th", { scope: "row" }, ...[head].flat()), ...rest);
}

export const groupRow = (title, colspan) => element("tr", { class: "group" }, element("th", { colspan }, title));

export function fill(node, headings, rows) {
  const cells = headings.map((one) => (one instanceof Node ? one : element(one === "" ? "td" : "th", { scope: "col" }, one)));
  for (const one of rows) for (const [at, cell] of [...one.children].entries()) cell.dataset.label = cells[at].textContent;
  node.replaceChildren(element("thead", {}, element("tr", {}, ...cells)), element("tbody", {}, ...rows));
  return node;
}

export const table = (headings, rows) => fill(element("table", {}), headings, rows);

/** A table that is too wide for its section is stacked, with a label beside each figure. */
export function fitTables() {
  const tables = [...document.querySelectorAll("table")];
  for (const one of tables) one.classList.remove("stacked");
  for (const one of tables.filter((each) => each.offsetWidth > each.parentElement.clientWidth + 1)) one.classList.add("stacked");
}

/** Shows or hides the section that holds an element, and says which. */
export function showing(id, isShown) {
  byId(id).closest("section").hidden = !isShown;
  return Boolean(isShown);
}

/** Sets a select's [value, label] options. With fewer than `least` there is nothing to choose, and it hides. */
export function offer(id, options, chosen, least = 2) {
  byId(id).replaceChildren(...options.map(([value, label]) => new Option(label, value, false, value === chosen)));
  (byId(id).closest("label") ?? byId(id)).hidden = options.length < least;
}

/** Offers the options, and gives the reader's choice if it is among them, or else the first. */
export function offered(id, options) {
  const [chosen] = options.find(([value]) => value === choices[id]) ?? options[0];
  offer(id, options, chosen);
  return chosen;
}

/** The button under a table that shows only its `first` rows. */
export function offerMore(id, count, first) {
  byId(id).hidden = count <= first;
  byId(id).textContent = choices[id] ? say("fewer") : say("all", { count: number(count) });
}
