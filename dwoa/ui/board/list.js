// The jobs in running order, a list for each line. Names are only ever set as text.

const HINT =
  "Drag a job along the chart or this list, and click it to pin it. With the keyboard, " +
  "Shift and the arrows move a job, and Enter pins it.";

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

// The browser works out the look of whatever is touched, so these leave alone what is right.
function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function arrange(parent, nodes) {
  nodes.forEach((node, index) => {
    if (parent.children[index] === node) return;
    if (parent.children[index + 1] === node) parent.children[index].remove();
    else parent.insertBefore(node, parent.children[index] ?? null);
  });
  while (parent.children.length > nodes.length) parent.lastChild.remove();
}

class List {
  constructor(root) {
    this.message = element("p", "board-message");
    this.message.setAttribute("role", "status");
    this.lines = element("div", "board-lines");
    this.chips = new Map(); // by name. They are kept, because a move changes few of them
    root.replaceChildren(this.message, this.lines);
  }

  say(words, isRefusal = false) {
    this.message.textContent = words ?? HINT;
    this.message.classList.toggle("refusal", isRefusal);
  }

  // `queues` has each line's jobs.
  draw(plan, queues) {
    const hadFocus = this.lines.contains(document.activeElement);
    const position = new Map(plan.order.map((job, index) => [job, index + 1]));
    if (!plan.names.includes(this.current)) this.current = plan.names[plan.order[0]];
    if (this.lines.children.length !== queues.length) {
      this.lines.replaceChildren(...queues.map((_, line) => this.row(plan, line)));
    }
    queues.forEach((jobs, line) => {
      const chips = jobs.map((job) => this.chip(plan, job, position.get(job)));
      arrange(this.lines.children[line].lastChild, chips);
    });
    if (hadFocus) this.chips.get(this.current).focus({ preventScroll: true });
  }

  row({ lineNames }, line) {
    const row = element("div", "board-line");
    row.dataset.line = line;
    row.setAttribute("role", "group");
    row.setAttribute("aria-label", lineNames.length > 1 ? lineNames[line] : "Job order");
    if (lineNames.length > 1) row.append(element("b", "board-line-name", lineNames[line]));
    row.append(element("div", "board-jobs"));
    return row;
  }

  chip(plan, job, position) {
    const [name, mark, late] = [plan.names[job], plan.marks[job], plan.late[job]];
    if (!this.chips.has(name)) {
      const made = element("button", "board-job");
      made.append(element("i", ""), element("span", "", name), element("em", ""));
      this.chips.set(name, made);
    }
    const chip = this.chips.get(name);
    Object.assign(chip.dataset, { job, mark, late });
    chip.title = plan.about[job];
    chip.tabIndex = name === this.current ? 0 : -1;
    chip.setAttribute("aria-pressed", mark === "pinned");
    write(chip.firstChild, String(position));
    chip.firstChild.style.background = plan.colours[job];
    write(chip.lastChild, [mark, late && "late"].filter(Boolean).join(", "));
    return chip;
  }

  focus(name) {
    this.chips.get(this.current)?.setAttribute("tabindex", -1);
    this.current = name;
    Object.assign(this.chips.get(name), { tabIndex: 0 }).focus();
  }

  // Beside the nearest job in the list that the pointer is in, or is nearest to.
  target(job, { clientX: x, clientY: y }) {
    const away = (node) => {
      const { left, right, top, bottom } = node.getBoundingClientRect();
      return Math.max(left - x, x - right, 0) + 1000 * Math.max(top - y, y - bottom, 0);
    };
    const nearest = (nodes) =>
      [...nodes].map((node) => [away(node), node]).sort((a, b) => a[0] - b[0])[0]?.[1];
    const row = nearest(this.lines.children);
    const chip = nearest(row.querySelectorAll(".board-job"));
    const { left, right, top, height } = (chip ?? row.firstChild).getBoundingClientRect();
    const after = !chip || x > (left + right) / 2;
    const marker = { left: after ? right + 2 : left - 2, top, height };
    return { line: Number(row.dataset.line), beside: chip && Number(chip.dataset.job), after, marker };
  }

  outline(job) {
    const chip = this.lines.querySelector(`[data-job="${job}"]`);
    const { left, top, width, height } = chip.getBoundingClientRect();
    return [{ left, top, width, height }];
  }

  // A long list scrolls while a job is held at its edge.
  scrollTowards({ clientY }) {
    const { top, bottom } = this.lines.getBoundingClientRect();
    this.lines.scrollTop += Math.max(clientY - bottom + 12, 0) - Math.max(top + 12 - clientY, 0);
  }
}
