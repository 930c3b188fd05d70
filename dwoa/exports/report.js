// Draws the report's charts, and fits its charts and tables to the window or the paper.
(() => {
  const PAPER = 940; // pixels across, as in report.html
  const charts = [...document.querySelectorAll(".chart")];
  const tables = [...document.querySelectorAll(".table table")];
  const waiting = [...charts];

  function draw(chart) {
    const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
    Plotly.newPlot(chart, data, layout, JSON.parse(document.body.dataset.chartConfig));
  }

  // One at a time, so that a report with hundreds of close-ups can be read meanwhile.
  function drawNext() {
    if (!waiting.length) return;
    draw(waiting.shift());
    setTimeout(drawNext);
  }

  // The rows of a table that is too wide wrap, and each cell then has its heading.
  function fitWindow() {
    tables.forEach((table) => Object.assign(table, { className: "", style: "" }));
    for (const table of tables.filter((t) => t.offsetWidth > t.parentNode.clientWidth + 1)) {
      table.className = "wrapped";
      const headings = [...table.tHead.lastChild.cells].map((cell) => cell.textContent);
      for (const cell of table.querySelectorAll("td:not([data-heading])"))
        cell.dataset.heading = headings[cell.cellIndex];
    }
  }

  // Paper cannot scroll, so a table that is too wide shrinks.
  function fitPaper() {
    tables.forEach((table) => Object.assign(table, { className: "", style: "width: min-content" }));
    const widths = tables.map((table) => table.offsetWidth);
    tables.forEach((table, at) => (table.style = `zoom: ${Math.min(PAPER / widths[at], 1)}`));
  }

  onbeforeprint = () => {
    waiting.splice(0).forEach(draw);
    for (const chart of charts.filter((chart) => chart.offsetWidth !== PAPER))
      Plotly.relayout(chart, { width: PAPER });
    fitPaper();
  };
  onafterprint = () => {
    for (const chart of charts.filter((chart) => chart.layout.width))
      Plotly.relayout(chart, { width: null });
    fitWindow();
  };
  onresize = () => matchMedia("print").matches || fitWindow();
  fitWindow();
  drawNext();
})();
