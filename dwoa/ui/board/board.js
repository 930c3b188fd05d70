// Turns a drag, a click or a key into one gesture for view.py, which answers with the next plan.

const SLIP = 5; // pixels that a click may move
const CATCH_UP = 250; // milliseconds that the plan has to itself, before the rest of the page
const PATIENCE = 15000; // milliseconds after which an unanswered gesture no longer blocks the next

class Board {
  constructor(root) {
    this.list = new List(root);
    this.ghost = element("div", "board-ghost");
    this.marker = element("div", "board-marker");
    this.listeners = new AbortController();
    // On the document, since charts come and go, and ahead of Plotly's own zoom.
    const on = (type, listener) =>
      document.addEventListener(type, listener.bind(this), {
        capture: true,
        passive: false,
        signal: this.listeners.signal,
      });
    on("pointerdown", this.press);
    on("pointermove", this.pull);
    on("pointerup", this.release);
    on("pointercancel", this.cancel);
    on("mousedown", this.withholdFromPlotly);
    on("touchstart", this.withholdFromPlotly);
    on("click", this.clickWithoutPointer);
    on("keydown", this.keyDown);
    on("keyup", (event) => event.key === "Shift" && this.endNudging());
    on("focusout", (event) => event.relatedTarget && this.endNudging());
  }

  show(plan, send) {
    this.send = send;
    clearTimeout(this.catchingUp);
    if (plan.isAhead) this.catchingUp = setTimeout(() => send("drawn", true), CATCH_UP);
    if (this.sent && plan.answers === this.plan.answers) return;
    this.next = plan;
    if (!this.drag && this.nudged === undefined) this.adoptNext();
  }

  // A plan that a search sends in mid-gesture waits until the gesture is over.
  adoptNext() {
    const plan = (this.plan = this.next);
    this.sent = null;
    this.queues = this.plannedQueues();
    this.list.draw(plan, this.queues);
    this.list.say(plan.refusal, Boolean(plan.refusal));
  }

  plannedQueues() {
    const { lineNames, order, lineOf } = this.plan;
    return lineNames.map((_, line) => order.filter((job) => lineOf[job] === line));
  }

  get isBusy() {
    return this.sent && Date.now() - this.sent < PATIENCE;
  }

  submit(gesture) {
    this.sent = Date.now();
    clearTimeout(this.catchingUp);
    this.send("gesture", gesture);
  }

  press(event) {
    this.cancel();
    if (event.button) return;
    const chart = Chart.under(event, this.plan);
    const chip = event.target.closest?.(".board-job");
    const job = chip ? Number(chip.dataset.job) : chart?.jobAt(event);
    if (job === undefined || this.isBusy) return;
    this.drag = { job, surface: chip ? this.list : chart, x: event.clientX, y: event.clientY };
    if (chip) this.list.focus(this.plan.names[job]);
  }

  withholdFromPlotly(event) {
    if (!(this.drag?.surface instanceof Chart)) return;
    event.stopPropagation();
    if (event.type === "mousedown") event.preventDefault(); // or the drag would select text
  }

  pull(event) {
    if (!this.drag) return;
    const { job, surface, x, y } = this.drag;
    const [right, down] = [event.clientX - x, event.clientY - y];
    if (!this.drag.target) {
      if (Math.hypot(right, down) < SLIP) return;
      const bars = surface.outline(job).map((box) => placed(element("div", ""), box));
      bars.forEach((bar) => (bar.style.background = this.plan.colours[job]));
      this.ghost.replaceChildren(...bars);
      document.body.append(this.ghost, this.marker);
    }
    surface.scrollTowards?.(event);
    const target = (this.drag.target = surface.target(job, event));
    const alongOnly = surface instanceof Chart && this.queues.length === 1;
    this.ghost.style.setProperty("--pulled", `${right}px ${alongOnly ? 0 : down}px`);
    placed(this.marker, target.marker).dataset.words = this.inWords(job, this.moveTo(job, target));
  }

  release() {
    if (!this.drag) return;
    const { job, target } = this.drag;
    const move = target && this.moveTo(job, target);
    this.endDrag();
    if (!target) this.submit({ pin: this.plan.names[job] });
    else if (move) this.submitMove(job, move);
    else this.adoptNext();
  }

  cancel() {
    if (!this.drag) return;
    this.endDrag();
    this.adoptNext();
  }

  endDrag() {
    this.drag = null;
    this.ghost.remove();
    this.marker.remove();
  }

  // The line, and the job that it goes before or null; or nothing, if the job is there already.
  moveTo(job, { line, beside, after }) {
    if (beside === job) return null;
    const others = this.plannedQueues()[line].filter((other) => other !== job);
    const index = beside === undefined ? 0 : others.indexOf(beside) + after;
    const isThere = this.plannedQueues()[line].indexOf(job) === index;
    return isThere ? null : { line, before: others[index] ?? null };
  }

  inWords(job, move) {
    const { names, lineNames, lineOf } = this.plan;
    if (!move) return `${names[job]} stays`;
    const where = move.before === null ? "to the end" : `before ${names[move.before]}`;
    return `${names[job]} ${where}${move.line === lineOf[job] ? "" : `, ${lineNames[move.line]}`}`;
  }

  submitMove(job, move) {
    const { names } = this.plan;
    this.list.say(`Moving ${this.inWords(job, move)}…`);
    this.submit({ move: names[job], before: names[move.before] ?? null, line: move.line });
  }

  // Enter, the space bar and screen readers all give such a click.
  clickWithoutPointer(event) {
    const chip = event.target.closest?.(".board-job");
    if (chip && event.detail === 0 && !event.pointerType && !this.isBusy) {
      this.submit({ pin: this.plan.names[chip.dataset.job] });
    }
  }

  keyDown(event) {
    if (event.key === "Escape" && (this.drag || this.nudged !== undefined)) {
      this.nudged = undefined;
      this.endDrag();
      return this.adoptNext();
    }
    const chip = event.target.closest?.(".board-job");
    const far = this.plan.order.length;
    const along = { ArrowLeft: -1, ArrowRight: 1, Home: -far, End: far }[event.key] ?? 0;
    const across = { ArrowUp: -1, ArrowDown: 1 }[event.key] ?? 0;
    if (!chip || !(along || across)) return;
    event.preventDefault();
    const job = Number(chip.dataset.job);
    const from = this.queues.findIndex((jobs) => jobs.includes(job));
    const line = clamp(from + across, this.queues.length - 1);
    const index = this.queues[from].indexOf(job) + (this.queues.length > 1 ? along : along + across);
    if (!event.shiftKey) {
      const next = this.queues[line][clamp(index, this.queues[line].length - 1)];
      return next !== undefined && this.list.focus(this.plan.names[next]);
    }
    if (this.isBusy) return;
    this.nudged = job;
    this.queues[from] = this.queues[from].filter((other) => other !== job);
    this.queues[line].splice(clamp(index, this.queues[line].length), 0, job);
    this.list.current = this.plan.names[job];
    this.list.draw(this.plan, this.queues);
    this.list.focus(this.plan.names[job]);
    this.list.say(`${this.inWords(job, this.nudgedMove())}. Let go of Shift to move it there.`);
  }

  nudgedMove() {
    const line = this.queues.findIndex((jobs) => jobs.includes(this.nudged));
    const beside = this.queues[line][this.queues[line].indexOf(this.nudged) - 1];
    return this.moveTo(this.nudged, { line, beside, after: true });
  }

  endNudging() {
    if (this.nudged === undefined) return;
    const [job, move] = [this.nudged, this.nudgedMove()];
    this.nudged = undefined;
    if (move) this.submitMove(job, move);
    else this.adoptNext();
  }

  close() {
    this.endDrag();
    clearTimeout(this.catchingUp);
    this.listeners.abort();
  }
}

function clamp(value, most) {
  return Math.min(Math.max(value, 0), most);
}

function placed(node, box) {
  for (const [side, pixels] of Object.entries(box)) node.style[side] = `${pixels}px`;
  return node;
}

// Streamlit calls this with each new plan, and what it returns when the board leaves the page.
export default function ({ parentElement, data, setTriggerValue }) {
  if (!parentElement.board) {
    parentElement.board = new Board(parentElement.appendChild(element("div", "board")));
  }
  parentElement.board.show(data, setTriggerValue);
  return () => {
    parentElement.board?.close();
    parentElement.querySelector(".board")?.remove();
    parentElement.board = null;
  };
}
