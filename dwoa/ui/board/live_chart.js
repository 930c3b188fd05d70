// Draws the figure of live_chart.py, as soon as the chart that lends Plotly and the theme is there.
export default function ({ parentElement, data, setTriggerValue }) {
  const chart = (parentElement.chart ??= parentElement.appendChild(document.createElement("div")));
  chart.setAttribute("role", "figure");
  chart.setAttribute("aria-label", data.alt);
  const lent = () => document.querySelector(`.st-key-${data.like} .js-plotly-plot`)?.layout;

  function draw() {
    const template = lent()?.template ?? chart.layout?.template;
    if (!template) return;
    if (!window.Plotly) {
      clearInterval(chart.watch);
      return setTriggerValue("no_plotly", true);
    }
    const width = parentElement.clientWidth;
    const look = `${width} ${template.layout?.font?.color}`;
    if (chart.drawn?.figure === data.figure && chart.drawn.look === look) return;
    chart.drawn = { figure: data.figure, look };
    const { data: traces, layout } = JSON.parse(data.figure);
    // The user's zoom lasts for as long as the axis is the same, whichever chart it was made in.
    const uirevision = String(layout.xaxis.range);
    const zoom = uirevision === chart.layout?.uirevision && [...chart.layout.xaxis.range];
    window.Plotly.react(chart, traces, { ...layout, template, width, uirevision }, data.config);
    if (zoom && String(zoom) !== String(chart.layout.xaxis.range)) {
      window.Plotly.relayout(chart, { "xaxis.range": zoom });
    }
  }

  // Neither the other chart's arrival nor a change of theme sends an event.
  clearInterval(chart.watch);
  chart.watch = setInterval(draw, 100);
  draw();
  return () => {
    clearInterval(chart.watch);
    window.Plotly?.purge(chart);
    chart.remove();
    parentElement.chart = null;
  };
}
