// What the page carries, as start.js unpacked it.

export const { data, columns, loadPlotly } = globalThis.carried;
