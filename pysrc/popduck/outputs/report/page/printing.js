// Chooses where printed pages end, so that none is nearly empty.

import { byId } from "./elements.js";

/** In pixels: what fits between the margins of A4, less a little. */
const PAGE_HEIGHT = 990;

/** Of the ways to use the fewest pages, takes the one that fills them most evenly. */
function breakPages() {
  const blocks = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("main > .block")]).filter((block) => block.offsetHeight);
  const tops = [0, ...blocks.map((block) => block.offsetTop), document.body.offsetHeight];
  // For each block: the best layout of all from it on, when it starts a page.
  const best = { [tops.length - 1]: { cost: 0, starts: [] } };
  for (let from = tops.length - 2; from >= 0; from--) {
    for (let to = from + 1; to < tops.length && (to === from + 1 || tops[to] - tops[from] <= PAGE_HEIGHT); to++) {
      const pages = (tops[to] - tops[from]) / PAGE_HEIGHT;
      const cost = Math.ceil(pages) + (Math.ceil(pages) - pages) ** 2 + best[to].cost;
      if (!(best[from]?.cost <= cost)) best[from] = { cost, starts: [to, ...best[to].starts] };
    }
  }
  blocks.forEach((block, at) => block.classList.toggle("new-page", best[0].starts.includes(at + 1)));
}

export function startPrinting(render) {
  byId("print").onclick = () => print();
  for (const [event, isPrinting] of Object.entries({ beforeprint: true, afterprint: false })) {
    addEventListener(event, () => {
      document.documentElement.classList.toggle("printing", isPrinting);
      render();
      breakPages();
    });
  }
}
