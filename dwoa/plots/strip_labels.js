// Writes job names on the strips of a large Gantt chart (gantt.py), wherever a zoom makes room.
// Plotly would lay out all ten thousand labels, at every zoom, to show the few that fit.
(() => {
  if (window.dwoaStripLabels) return;
  const FONT = "11px sans-serif";
  const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: FONT });

  function label(strip) {
    // Not Plotly's public interface: should it change, the names are still in the hover text.
    const { x: edges, y: sides, text, trace } = strip.__data__?.[0] ?? {};
    const { xaxis, yaxis } = strip.closest(".js-plotly-plot")?._fullLayout ?? {};
    if (!trace?.meta?.ink || !text?.[0] || !xaxis) return;

    strip.querySelectorAll(".job-name").forEach((old) => old.remove());
    text[0].forEach((escaped, cell) => {
      const left = Math.max(xaxis.c2p(edges[cell]), 0);
      const right = Math.min(xaxis.c2p(edges[cell + 1]), xaxis._length);
      if (!escaped || right - left < 12) return;
      const name = new DOMParser().parseFromString(escaped, "text/html").body.textContent;
      if (ruler.measureText(name).width + 4 > right - left) return;
      const node = document.createElementNS(strip.namespaceURI, "text");
      node.textContent = name;
      node.setAttribute("class", "job-name");
      node.setAttribute("x", (left + right) / 2);
      node.setAttribute("y", yaxis.c2p((sides[0] + sides[1]) / 2) + 4);
      node.style.cssText = `font: ${FONT}; text-anchor: middle; fill: ${trace.meta.ink}`;
      strip.append(node);
    });
  }

  window.dwoaStripLabels = new MutationObserver((changes) => {
    const repainted = changes.filter(({ target }) => target.matches(".hm > image"));
    new Set(repainted.map(({ target }) => target.parentNode)).forEach((g) => g && label(g));
  });
  window.dwoaStripLabels.observe(document.body, { subtree: true, attributeFilter: ["width"] });
  document.querySelectorAll(".hm").forEach(label);
})();
