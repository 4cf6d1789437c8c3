// What the page carries. `load` must end before any other module starts.

/** @type {Record<string, any>} */
export const data = {};
export let columns = new Uint8Array();

function unpacked(id) {
  const text = atob(document.getElementById(id).textContent), bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip")));
}

export async function load() {
  Object.assign(data, await unpacked("data").json());
  columns = new Uint8Array(await unpacked("columns").arrayBuffer());
}

export async function loadPlotly() {
  document.head.append(Object.assign(document.createElement("script"), { text: await unpacked("plotly").text() }));
}
