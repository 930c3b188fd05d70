// Labels those bars of a Gantt chart (gantt.py) that Plotly leaves bare. A bar too narrow for its
// label gets the first word, which is the job's position or its short name. The strips of a large
// chart get all their labels here: Plotly would lay out ten thousand to show the few that fit.
(() => {
  if (window.dwoaBarLabels) return;
  const FONT = "11px sans-serif";
  const SMALL_FONT = "9px sans-serif";
  const EDGE = "stroke-width: 2.5px; stroke-linejoin: round; paint-order: stroke";
  const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: FONT });
  const width = (text) => ruler.measureText(text).width;
  const decoded = (text) => new DOMParser().parseFromString(text, "text/html").body.textContent;

  // What is drawn, as {parent, text, from, to, row}. This is not Plotly's public interface: should
  // it change, the names are still in the hover text.
  function* cellsOf(strip) {
    const { x: edges, y: sides, text } = strip.__data__[0];
    const row = (sides[0] + sides[1]) / 2;
    for (const [cell, label] of (text?.[0] ?? []).entries())
      if (label) yield { parent: strip, text: label, from: edges[cell], to: edges[cell + 1], row };
  }

  function* bareBarsOf(trace) {
    for (const bar of trace.querySelectorAll(".point")) {
      const { tx: text, s0: from, s1: to, p: row } = bar.__data__;
      const shown = bar.querySelector(".bartext");
      const isHidden = !shown || /scale\(0\)/.test(shown.getAttribute("transform"));
      if (text && to > from && isHidden) yield { parent: bar.parentNode, text, from, to, row };
    }
  }

  function label(group) {
    const ink = group.__data__?.[0]?.trace?.meta?.ink;
    const { xaxis, yaxis } = group.closest(".js-plotly-plot")?._fullLayout ?? {};
    if (!ink || !xaxis) return;
    group.querySelectorAll(".job-name").forEach((old) => old.remove());
    const isStrip = group.matches(".hm");
    const aside = Math.min(Math.max(Math.abs(yaxis.c2p(1) - yaxis.c2p(0)) / 3, 9), 12);
    const shifts = [0, aside, -aside]; // in pixels: a small label steps aside from its neighbour
    const takenUpTo = new Map();
    const { color, backgroundColor } = getComputedStyle(document.body);
    const fitting = `font: ${FONT}; fill: ${ink}`;
    const small = `font: ${SMALL_FONT}; fill: ${color}; stroke: ${backgroundColor}; ${EDGE}`;
    for (const { parent, text, from, to, row } of isStrip ? cellsOf(group) : bareBarsOf(group)) {
      const left = Math.max(xaxis.c2p(from), 0);
      const right = Math.min(xaxis.c2p(to), xaxis._length);
      if (right - left < (isStrip ? 12 : 0)) continue;
      const whole = decoded(text);
      const name = width(whole) + 4 <= right - left ? whole : whole.split(" ")[0];
      const fits = width(name) + 2 <= right - left;
      if (!fits && isStrip) continue;

      // A label that is wider than its bar is small, and is edged with the page's background.
      const middle = (left + right) / 2;
      const reach = fits ? 0 : 0.42 * width(name) + 1;
      const isFree = (shift) => fits || middle - reach >= (takenUpTo.get(`${row} ${shift}`) ?? -99);
      const shift = shifts.find(isFree);
      if (shift === undefined) continue;
      takenUpTo.set(`${row} ${shift}`, middle + (fits ? width(name) / 2 : reach));
      const node = document.createElementNS(group.namespaceURI, "text");
      node.textContent = name;
      node.setAttribute("class", "job-name");
      node.setAttribute("x", Math.min(Math.max(middle, reach), xaxis._length - reach));
      node.setAttribute("y", yaxis.c2p(row) + 4 + shift);
      node.style.cssText = `text-anchor: middle; ${fits ? fitting : small}`;
      parent.append(node);
    }
  }

  const GROUPS = ".hm, .trace.bars";
  window.dwoaBarLabels = new MutationObserver((changes) => {
    const redrawn = changes.filter(({ target }) => target.matches(".hm > image, .point > path"));
    new Set(redrawn.map(({ target }) => target.closest(GROUPS))).forEach((g) => g && label(g));
  });
  window.dwoaBarLabels.observe(document.body, { subtree: true, attributeFilter: ["width", "d"] });
  document.querySelectorAll(GROUPS).forEach(label);
})();
