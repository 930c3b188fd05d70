// Draws the table of scenarios_table.py. Every cell is set as text.
export default function ({ parentElement, data, setTriggerValue }) {
  const table = document.createElement("table");
  const head = table.createTHead().insertRow();
  for (const heading of [...data.headings, ""]) {
    head.append(Object.assign(document.createElement("th"), { textContent: heading, scope: "col" }));
  }
  const body = table.createTBody();
  for (const { id, cells } of data.rows) {
    const row = body.insertRow();
    cells.forEach((text, column) => {
      Object.assign(row.insertCell(), { textContent: text }).dataset.heading = data.headings[column];
    });
    const last = row.insertCell();
    if (id) {
      const open = Object.assign(document.createElement("button"), { textContent: "Open" });
      open.setAttribute("aria-label", `Open ${cells[0]}`);
      open.onclick = () => setTriggerValue("open", id);
      last.append(open);
    }
  }
  parentElement.querySelector("table")?.remove();
  parentElement.append(table);
}
