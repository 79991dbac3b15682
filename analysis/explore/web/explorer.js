// What the reader has chosen, and keeping the plots, the tables and the command in step with it.

// A change of one kind outdates all that come after it.
const CHANGES = ["layout", "selection", "marks", "pointer"];
const MOST_COLOUR_LEVELS = 30,
  TOOLTIP_LINES = 16;

class Explorer {
  constructor() {
    this.plots = [new ParallelPlot(this), new ScatterPlot(this)];
    this.table = new DesignTable(this);
    this._stored = document.querySelectorAll('script[type="application/json"]');
    // By problem, so that limits and pins last while the reader looks at another.
    this._choices = new Map();
    this._outdated = null;
  }

  async open() {
    await Promise.all(this.plots.map((plot) => plot.open()));
    byId("problem").onchange = () => this.choose(byId("problem").selectedIndex);
    byId("clear").onclick = () => {
      for (const column of this.designs.limited) column.limit = null;
      this.designs.zoomTo(this.designs.all);
      this.changed("layout");
    };
    byId("zoom").onclick = () => {
      this.designs.zoomTo(this._canZoomIn ? this.selected : this.designs.all);
      this.changed("layout");
    };
    const save = (suffix, rows) =>
      download(`${this.designs.name} ${suffix}`, this.designs.csv(rows));
    byId("download").onclick = () => save("selection", this.selected);
    byId("download-pinned").onclick = () =>
      save(
        "pinned",
        this.marks.map((mark) => mark.row),
      );
    byId("copy").onclick = copyCommand;
    this.plots[0].figure.properties.inner_width.change.connect(() => this.changed("layout"));
    this.choose(byId("problem").selectedIndex);
  }

  choose(problem) {
    if (!this._choices.has(problem)) {
      this._choices.set(
        problem,
        firstChoices(new Designs(JSON.parse(this._stored[problem].textContent))),
      );
    }
    Object.assign(this, this._choices.get(problem), { pointedAt: null, base: null });
    const { count, runs, thinned } = this.designs;
    const pooled = `${counted(count, "feasible design")} that no other dominates, from ${counted(runs, "run")}.`;
    byId("extent").textContent = pooled;
    showText("thinned", thinned);
    const reason = (mark) => element("p", {}, coloured(INK, mark.text), ` is ${mark.reason}.`);
    byId("reasons").replaceChildren(...this.marks.filter((mark) => mark.reason).map(reason));
    this.table.reset();
    this.changed("layout");
  }

  addAxis(column) {
    if (this.axes.includes(column)) return;
    this.axes.push(column);
    this.changed("layout");
  }

  removeAxis(column) {
    column.limit = null;
    this.axes.splice(this.axes.indexOf(column), 1);
    this.changed("layout");
  }

  togglePin(row) {
    const { marks } = this,
      place = marks.findIndex((mark) => mark.row === row);
    if (place < 0) {
      let k = 0;
      const name = () => String.fromCharCode(65 + (k % 26)) + (Math.floor(k / 26) || "");
      while (marks.some((mark) => mark.text === name())) k++;
      marks.push({ row, text: name(), colour: PIN_COLOURS[k % PIN_COLOURS.length] });
    } else if (!marks[place].reason) marks.splice(place, 1);
    this.changed("marks");
  }

  /** With the pointer's `event`, the design's values appear beside it. */
  pointAt(row, event = null) {
    const tooltip = byId("tooltip");
    tooltip.hidden = row === null || !event;
    if (!tooltip.hidden) {
      const columns = [...new Set([...this.axes, ...this.pair])].slice(0, TOOLTIP_LINES);
      const line = (column) =>
        element("div", {}, `${column.name}: `, element("b", {}, column.text(row)));
      tooltip.replaceChildren(...columns.map(line));
      tooltip.style.left = `${Math.min(event.clientX + 16, innerWidth - tooltip.offsetWidth - 20)}px`;
      tooltip.style.top = `${Math.min(event.clientY + 16, innerHeight - tooltip.offsetHeight - 4)}px`;
    }
    if (row !== this.pointedAt) Object.assign(this, { pointedAt: row }).changed("pointer");
  }

  /** A drag reports more often than a screen is drawn, so changes wait for the next frame. */
  changed(kind) {
    if (this._outdated === null) requestAnimationFrame(() => this._update());
    this._outdated = Math.min(this._outdated ?? Infinity, CHANGES.indexOf(kind));
    document.body.ariaBusy = "true";
  }

  get _canZoomIn() {
    const {
      selected,
      designs: { inView, count },
    } = this;
    return selected.length > 0 && selected.length < count && selected.length !== inView.length;
  }

  async _update() {
    const steps = [this._layOut, this._select, this._listMarks, this._drawMarks].slice(
      this._outdated,
    );
    this._outdated = null;
    for (const step of steps) step.call(this);
    await Promise.all(this.plots.map((plot) => plot.painted()));
    if (this._outdated === null) document.body.ariaBusy = "false";
  }

  _layOut() {
    const { designs, axes, pair, colour } = this,
      possible = designs.readable.filter((column) => column.axis);
    byId("axes").style.setProperty("--axes", axes.length);
    const absent = possible.filter((column) => !axes.includes(column));
    offerColumns(byId("add-axis"), absent, null, (column) => this.addAxis(column), "Add an axis");
    byId("add-axis").hidden = !absent.length;
    const setter = (list, k) => (column) => {
      list[k] = column;
      this.changed("layout");
    };
    ["x", "y"].forEach((id, k) => offerColumns(byId(id), possible, pair[k], setter(pair, k)));
    const tells = (column) =>
      column.axis || (column.varies && column.levels?.length <= MOST_COLOUR_LEVELS);
    offerColumns(byId("colour"), designs.readable.filter(tells), colour[0], setter(colour, 0));
    byId("legend").replaceChildren(...legendOf(colour[0]));
    for (const plot of this.plots) {
      plot.layOut();
      plot.show(plot.context, designs.inView, GREY);
    }
  }

  _select() {
    const { designs } = this,
      selected = (this.selected = designs.select());
    const isLimited = designs.limited.length > 0,
      colours = colouring(this.colour[0]);
    const inView = designs.inView === designs.all ? null : new Set(designs.inView);
    const drawn = inView ? selected.filter((row) => inView.has(row)) : selected;
    for (const plot of this.plots) {
      for (const renderer of plot.context.renderers) renderer.visible = isLimited;
      plot.show(plot.selection, drawn, colours);
      plot.showLimits();
    }
    const unseen = selected.length - drawn.length;
    byId("count").textContent =
      `${selected.length.toLocaleString("en")} of ${counted(designs.count, "design")} selected` +
      (unseen ? `, ${unseen.toLocaleString("en")} outside the zoom` : "");
    byId("clear").disabled = !isLimited && !inView;
    byId("download").disabled = !selected.length;
    byId("zoom").textContent = this._canZoomIn || !inView ? "Zoom to the selection" : "Zoom out";
    byId("zoom").disabled = !this._canZoomIn && !inView;
    showCommand(designs, selected);
    this.table.rewind();
  }

  _listMarks() {
    this.table.show();
    showComparison(this);
  }

  _drawMarks() {
    const pointed = this.pointedAt === null ? [] : [{ row: this.pointedAt, colour: LIMIT }];
    for (const plot of this.plots) plot.showMarks([...pointed, ...this.marks]);
  }
}

/** Lists, which change in place. */
function firstChoices(designs) {
  const axes = designs.readable.filter((column) => column.shown),
    several = designs.suggested.length > 1;
  const marks = designs.suggested.map((each, k) => ({
    ...each,
    text: `★${several ? k + 1 : ""}`,
    colour: INK,
  }));
  return {
    designs,
    axes,
    marks,
    pair: [axes[0], axes[1] ?? axes[0]],
    colour: [designs.objectives[2] ?? axes[0]],
  };
}

function legendOf(column) {
  const { palette } = colouring(column),
    { least, most } = column.scale;
  const swatch = (background, className = "") => {
    const made = element("i", { className });
    made.style.background = background;
    return made;
  };
  if (palette !== RAMP)
    return palette.map((colour, code) => element("span", {}, swatch(colour), column.label(code)));
  const end = (value) => column.label(value, column.scale.digits - 2);
  return [end(least), swatch(`linear-gradient(to right, ${palette})`, "ramp"), end(most)];
}

Bokeh.logger.set_level("warn");
const explorer = new Explorer();
explorer.open();
