// The one script that the page holds as text. It unpacks the data and the modules, and starts the page's own.

(async () => {
  function unpacked(id) {
    const text = atob(document.getElementById(id).textContent), bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip")));
  }

  async function run(id, type) {
    document.head.append(Object.assign(document.createElement("script"), { type, text: await unpacked(id).text() }));
  }

  globalThis.carried = {
    data: await unpacked("data").json(),
    columns: new Uint8Array(await unpacked("columns").arrayBuffer()),
    loadPlotly: () => run("plotly", "text/javascript"),
  };
  await run("modules", "importmap");
  await import(document.body.dataset.page);
})();
