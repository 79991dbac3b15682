// The table of the selected designs, and the one that compares the pinned.

// A download has all rows and columns.
const PAGE_ROWS = 20,
  MOST_COLUMNS = 60;

/** What names a run is left out if it is the same for all. */
function informative(designs) {
  return designs.readable.filter((column) => column.role !== "run" || column.varies);
}

/** Those that a table has room for. */
function tabulated(designs) {
  const columns = informative(designs);
  const room = MOST_COLUMNS - columns.filter((column) => !column.element).length;
  const left = new Set(columns.filter((column) => column.element).slice(Math.max(room, 0)));
  return columns.filter((column) => !left.has(column));
}

class DesignTable {
  constructor(explorer) {
    this.explorer = explorer;
    byId("previous").onclick = () => this.show(this._page - 1);
    byId("next").onclick = () => this.show(this._page + 1);
  }

  reset() {
    this._columns = tabulated(this.explorer.designs);
    this._sortBy(this._columns[0], this._columns[0].sign);
  }

  rewind() {
    this._page = 0;
  }

  show(page = this._page) {
    const { explorer } = this,
      isSelected = new Uint8Array(explorer.designs.count);
    for (const row of explorer.selected) isSelected[row] = 1;
    const rows = this._order.filter((row) => isSelected[row]),
      first = page * PAGE_ROWS;
    const shown = rows.slice(first, first + PAGE_ROWS);
    this._page = page;
    const headings = this._columns.map((column) => this._heading(column));
    byId("designs").replaceChildren(
      element("thead", {}, element("tr", {}, element("th"), element("th"), ...headings)),
      element("tbody", {}, ...shown.map((row) => this._row(row))),
    );
    byId("previous").disabled = !page;
    byId("next").disabled = first + PAGE_ROWS >= rows.length;
    const hidden = informative(explorer.designs).length - this._columns.length;
    byId("page").textContent =
      (rows.length
        ? `Rows ${first + 1} to ${first + shown.length} of ${rows.length.toLocaleString("en")}.`
        : "") + (hidden ? ` A download has ${counted(hidden, "more column")}.` : "");
  }

  /** Gaps come last, whichever the direction. */
  _sortBy(column, direction) {
    const keys = column.values.map((value) =>
      Number.isNaN(value) ? Number.MAX_VALUE : direction * value,
    );
    this._order = [...this.explorer.designs.all].sort((one, other) => keys[one] - keys[other]);
    this._sorted = { column, direction };
    this.rewind();
  }

  _heading(column) {
    const direction = this._sorted.column === column ? this._sorted.direction : 0;
    const onclick = () => {
      this._sortBy(column, -direction || column.sign || 1);
      this.show();
      byId("designs").querySelector("th[aria-sort] button").focus();
    };
    const ariaSort = { 1: "ascending", "-1": "descending" }[direction] ?? null;
    return element(
      "th",
      { ariaSort, title: column.name },
      element("button", { onclick }, column.name),
    );
  }

  _row(row) {
    const { explorer } = this,
      mark = explorer.marks.find((each) => each.row === row);
    const pin = { onclick: () => explorer.togglePin(row), disabled: Boolean(mark?.reason) };
    return element(
      "tr",
      { onpointerenter: () => explorer.pointAt(row), onpointerleave: () => explorer.pointAt(null) },
      element("td", {}, element("button", pin, mark && !mark.reason ? "Unpin" : "Pin")),
      element("td", {}, mark ? coloured(mark.colour, mark.text) : ""),
      ...this._columns.map((column) =>
        element("td", { title: column.csvField(row) }, column.text(row)),
      ),
    );
  }
}

/** A column for each marked design, with how it differs from the chosen one among them. */
function showComparison(explorer) {
  const { marks, designs } = explorer;
  const base = (marks.find((mark) => mark.row === explorer.base) ?? marks[0]).row;
  const heading = (mark) => {
    const onchange = () => Object.assign(explorer, { base: mark.row }).changed("marks");
    const choice = {
      type: "radio",
      name: "base",
      checked: mark.row === base,
      onchange,
      hidden: marks.length < 2,
    };
    const unpin = { ariaLabel: `Unpin ${mark.text}`, onclick: () => explorer.togglePin(mark.row) };
    return element(
      "th",
      {},
      element(
        "label",
        { title: "Compare the others with this design" },
        element("input", choice),
        " ",
        coloured(mark.colour, mark.text),
      ),
      mark.reason ? "" : element("button", unpin, "×"),
    );
  };
  const line = (column) =>
    element(
      "tr",
      {},
      element("th", { className: column.role, title: column.name }, column.name),
      ...marks.map(({ row }) => element("td", {}, column.text(row), difference(column, row, base))),
    );
  byId("pinned").replaceChildren(
    element("thead", {}, element("tr", {}, element("th"), ...marks.map(heading))),
    element(
      "tbody",
      {},
      ...tabulated(designs)
        .filter((column) => column.role !== "run")
        .map(line),
    ),
  );
}

function difference(column, row, base) {
  const change = column.number(row) - column.number(base);
  if (!change || !(column.sign || (column.role === "output" && !column.levels))) return "";
  const verdict = column.sign ? (change * column.sign < 0 ? "better" : "worse") : "";
  const size = column.levels ? String(Math.abs(change)) : column.label(Math.abs(change), 3);
  return element("small", { className: verdict, title: verdict }, (change > 0 ? "+" : "−") + size);
}
