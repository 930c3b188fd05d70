// Draws the report's charts, and fits its charts and tables to the window or the paper.
(() => {
  const PAPER = 940; // pixels across, as in report.html
  const charts = [...document.querySelectorAll(".chart")];
  const tables = [...document.querySelectorAll(".table table")];
  const UNASKED = 30; // charts. Any others are drawn when they come into view, or are printed

  function draw(chart) {
    if (chart.data) return;
    const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
    Plotly.newPlot(chart, data, layout, JSON.parse(document.body.dataset.chartConfig));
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
    charts.forEach(draw);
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
  const inView = new IntersectionObserver((seen) =>
    seen.forEach(({ target, isIntersecting }) => isIntersecting && draw(target)),
  );
  charts.forEach((chart) => inView.observe(chart));
  charts.slice(0, UNASKED).forEach((chart) => setTimeout(draw, 0, chart));
})();
