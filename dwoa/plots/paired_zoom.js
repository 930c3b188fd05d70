// Zooming one of the two charts of what_if.paired_gantts zooms the other, so they keep one axis.
(() => {
  if (window.dwoaPairedZoom) return;
  window.dwoaPairedZoom = true;
  const charts = () => [...document.querySelectorAll(".js-plotly-plot")];
  const paired = () => charts().filter((chart) => chart.layout?.meta?.paired);

  function follow(leader) {
    const range = leader.layout.xaxis.range;
    paired()
      .filter((chart) => String(chart.layout.xaxis.range) !== String(range))
      .forEach((chart) => window.Plotly?.relayout(chart, { "xaxis.range": [...range] }));
  }

  // Charts come and go as the page runs, so each is wired up when the pointer reaches it.
  document.addEventListener("pointerover", () =>
    paired().forEach((chart) => {
      chart.dwoaFollow ??= () => follow(chart);
      chart.removeListener("plotly_relayout", chart.dwoaFollow);
      chart.on("plotly_relayout", chart.dwoaFollow);
    }),
  );
})();
