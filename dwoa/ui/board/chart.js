// Finds bars in the Plotly chart above the list, and shows where a dragged job would go.
// It reads only the chart's axis range and the box of its plotting area.

const NEAR = 4; // pixels by which a pointer may miss a narrow bar

class Chart {
  static under(event, plan) {
    const area = event.target.closest?.(`.st-key-side_${plan.side} .nsewdrag`);
    return area && new Chart(area, plan);
  }

  constructor(area, plan) {
    this.plan = plan;
    this.box = area.getBoundingClientRect();
    const { range } = area.closest(".js-plotly-plot").layout.xaxis;
    [this.from, this.to] = range.map((end) => this.timeOf(end));
    this.rowHeight = this.box.height / plan.lineOfRow.length;
  }

  timeOf(end) {
    const { zero, milliseconds } = this.plan;
    if (!zero) return end;
    const parse = (text) => {
      const [year, month, day, hour = 0, minute = 0, second = 0] = text.split(/[- T:]/).map(Number);
      return Date.UTC(year, month - 1, day, hour, minute) + 1000 * second;
    };
    return (parse(end) - parse(zero)) / milliseconds;
  }

  x(time) {
    return this.box.left + ((time - this.from) / (this.to - this.from)) * this.box.width;
  }

  rowAt(y) {
    const row = Math.floor((y - this.box.top) / this.rowHeight);
    return Math.min(Math.max(row, 0), this.plan.lineOfRow.length - 1);
  }

  // Of these steps the one nearest to x, with its distance in pixels.
  nearest(steps, x) {
    let best = { away: Infinity };
    for (const [job, , start, end] of steps) {
      const [left, right] = [this.x(start), this.x(end)];
      const away = Math.max(left - x, x - right, 0);
      if (away < best.away) best = { job, away, left, right };
    }
    return best;
  }

  jobAt({ clientX, clientY }) {
    const row = this.rowAt(clientY);
    const bar = this.nearest(this.plan.steps.filter((step) => step[1] === row), clientX);
    return bar.away <= NEAR ? bar.job : undefined;
  }

  // Beside the bar that is nearest to the pointer, on the line whose rows it is in.
  target(job, { clientX, clientY }) {
    const { steps, lineOfRow, lineOf } = this.plan;
    const row = this.rowAt(clientY);
    const line = lineOfRow[row];
    const onLine = steps.filter((step) => lineOf[step[0]] === line);
    const inRow = onLine.filter((step) => step[1] === row);
    const bar = this.nearest(inRow.length ? inRow : onLine, clientX);
    const after = clientX > (bar.left + bar.right) / 2;
    const top = this.box.top + lineOfRow.indexOf(line) * this.rowHeight;
    const height = lineOfRow.filter((other) => other === line).length * this.rowHeight;
    const left = (after ? bar.right : bar.left) ?? this.box.left;
    return { line, beside: bar.job, after, marker: { left, top, height } };
  }

  // The boxes of a job's bars.
  outline(job) {
    return this.plan.steps
      .filter((step) => step[0] === job)
      .map(([, row, start, end]) => ({
        left: this.x(start),
        top: this.box.top + (row + 0.12) * this.rowHeight,
        width: Math.max(this.x(end) - this.x(start), 2),
        height: 0.76 * this.rowHeight,
      }));
  }
}
