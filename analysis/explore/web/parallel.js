// Parallel coordinates. Axis k stands at x = k, and a design is a line across them.

// The lines times the image's columns. More would make a drag slow, so the columns then widen.
const MOST_STEPS = 7_000_000;
// In pixels: how near an axis a click counts as on it, half the width of a limit's band, and the
// width of a letter.
const ON_AXIS = 12,
  BAND = 9,
  LETTER = 7;
// As a share of an axis.
const NAME_HEIGHT = 0.06;

class ParallelPlot extends DesignPlot {
  constructor(explorer) {
    const hidden = { x_axis_type: null, y_axis_type: null };
    super("parallel", explorer, { ...hidden, x_range: new Bokeh.Range1d(), min_border: 0 });
    const { figure } = this,
      level = "overlay";
    this._spines = this.source("x");
    figure.segment({
      source: this._spines,
      x0: { field: "x" },
      x1: { field: "x" },
      y0: 0,
      y1: 1,
      line_color: INK,
    });
    this._marked = this.source("xs", "ys", "colour");
    const marked = { source: this._marked, level, ...fields("xs", "ys") };
    figure.multi_line({ ...marked, line_color: "white", line_width: 5.5 });
    figure.multi_line({ ...marked, line_color: { field: "colour" }, line_width: 2.5 });
    this._ticks = this.source("x", "y", "text", "x_offset", "text_align");
    figure.scatter({
      source: this._ticks,
      level,
      ...fields("x", "y"),
      marker: "dash",
      size: 7,
      color: INK,
    });
    const label = {
      level,
      ...fields("x", "y", "text"),
      text_baseline: "middle",
      padding: 1,
      background_fill_color: "white",
      background_fill_alpha: 0.8,
    };
    figure.text({
      ...label,
      source: this._ticks,
      ...fields("x_offset", "text_align"),
      text_font_size: "11px",
      text_color: INK,
    });
    this._names = this.source("x", "y", "text", "colour");
    figure.text({
      ...label,
      source: this._names,
      x_offset: BAND + 3,
      text_font_size: "15px",
      text_font_style: "bold",
      text_color: { field: "colour" },
    });
  }

  get axes() {
    return this.explorer.axes;
  }

  addGlyphs() {
    const source = this.source("xs", "ys", "colour", "alpha");
    const style = { line_color: { field: "colour" }, line_alpha: { field: "alpha" } };
    return this.figure.multi_line({ source, ...fields("xs", "ys"), ...style });
  }

  layOut() {
    const { axes } = this;
    this.figure.x_range.setv({ start: -0.5, end: axes.length - 0.5 });
    this._spines.data = { x: [...axes.keys()] };
    const ticks = axes.flatMap(({ scale: { ticks } }, x) => {
      // The edge of the plot would cut the first digits off a long label of the first axis.
      const room = byId("parallel").clientWidth / axes.length / 2;
      const isCut = !x && ticks.some(([, text]) => (text.length + 1) * LETTER > room);
      const side = isCut
        ? { x_offset: 6, text_align: "left" }
        : { x_offset: -6, text_align: "right" };
      return ticks.map(([y, text]) => ({ x, y, text, ...side }));
    });
    this._ticks.data = columnsOf(ticks, "x", "y", "text", "x_offset", "text_align");
    byId("titles").replaceChildren(...axes.map((column) => this._title(column)));
    this._inputs = axes.map((column) => (column.levels ? [] : this._limitInputs(column)));
    byId("limits").replaceChildren(...this._inputs.map((inputs) => element("div", {}, ...inputs)));
  }

  geometry(rows) {
    const xs = [...this.axes.keys()],
      positions = this.axes.map((column) => column.scale.positions);
    return { xs: rows.map(() => xs), ys: rows.map((row) => positions.map((each) => each[row])) };
  }

  /** In each column of pixels, a line counts from where it enters to where it leaves. */
  density(rows, palette, shadeOf) {
    const { axes } = this,
      { width, height, up } = this.frame,
      count = rows.length;
    const columns = Math.ceil(Math.min(width, MOST_STEPS / count) / axes.length / 2) * 2;
    const image = new Density(columns * axes.length, height, palette),
      top = image.height - 2;
    const shades = Int32Array.from(rows, shadeOf),
      changes = new Int32Array(image.height * SHADES);
    const pixel = (position) => Math.min(Math.max(up(position) * image.height, 0), top);
    const heights = axes.map(({ scale }) =>
      Float32Array.from(rows, (row) => pixel(scale.positions[row])),
    );
    for (let x = 0; x < columns * (axes.length - 1); x++) {
      const axis = Math.floor(x / columns),
        enters = (x % columns) / columns;
      countCrossings(heights[axis], heights[axis + 1], enters, 1 / columns, shades, changes);
      for (let at = 0; at < changes.length; at++) {
        if (changes[at])
          image.add(x + columns / 2, Math.floor(at / SHADES), at % SHADES, changes[at]);
      }
    }
    image.accumulateUpwards();
    return image.pixels(0.2);
  }

  showMarks(marks) {
    const rows = marks.map((mark) => mark.row),
      last = this.axes.length - 1;
    this._marked.data = { ...this.geometry(rows), ...columnsOf(marks, "colour") };
    const { positions } = this.axes[last].scale;
    const names = marks
      .filter((mark) => mark.text)
      .map((mark) => ({ ...mark, x: last, y: positions[mark.row] }));
    // Names that would cover one another move apart.
    names.sort((one, other) => one.y - other.y);
    names.forEach((name, k) => (name.y = Math.max(name.y, k ? names[k - 1].y + NAME_HEIGHT : GAP)));
    names
      .reverse()
      .forEach((name, k) => (name.y = Math.min(name.y, k ? names[k - 1].y - NAME_HEIGHT : 1)));
    this._names.data = columnsOf(names, "x", "y", "text", "colour");
  }

  showLimits() {
    const half = (BAND * this.axes.length) / this.frame.width;
    const bands = this.axes.flatMap((column, x) =>
      column.allowed.map(([bottom, top]) => ({ left: x - half, right: x + half, bottom, top })),
    );
    this.limits.data = columnsOf(bands, "left", "right", "bottom", "top");
    this.axes.forEach((column, k) => {
      for (const input of this._inputs[k]) {
        if (input === document.activeElement && input.ariaInvalid === "true") continue;
        Object.assign(input, { value: column.limit?.[input.name] ?? "", ariaInvalid: "false" });
      }
    });
  }

  distance({ x, y }) {
    const left = Math.floor(x),
      share = x - left,
      { width, height } = this.frame;
    if (left < 0 || left >= this.axes.length - 1) return () => Infinity;
    const [from, to] = [left, left + 1].map((k) => this.axes[k].scale.positions);
    const aspect = (height * this.axes.length) / width;
    return (row) => {
      const rise = to[row] - from[row];
      return (
        (Math.abs(from[row] + share * rise - y) * height) / Math.sqrt(1 + (rise * aspect) ** 2)
      );
    };
  }

  /** A drag sets the limit of the nearest axis, or slides it if it begins inside a closed range. */
  drag(start) {
    const column = this.axes[Math.min(Math.max(Math.round(start.x), 0), this.axes.length - 1)];
    const [low, high] = column.allowed[0] ?? [],
      { least = null, most = null } = column.limit ?? {};
    const slides = least !== null && most !== null && low < start.y && start.y < high;
    return ({ y }) => {
      if (!slides) column.limitBetween(start.y, y);
      else if (!column.whole) column.limitBetween(low + y - start.y, high + y - start.y);
      else {
        const steps = Math.round(column.scale.value(y) - column.scale.value(start.y));
        column.limitToRange(least + steps, most + steps);
      }
      this.explorer.changed("selection");
    };
  }

  /** On an axis it drops the limit, or for words it turns the nearest on or off. */
  click(point) {
    const k = Math.round(point.x),
      column = this.axes[k];
    const pixels = (Math.abs(point.x - k) * this.frame.width) / this.axes.length;
    if (!column || pixels > ON_AXIS || !(column.levels || column.limit)) return super.click(point);
    if (column.levels) {
      const code = Math.min(
        Math.max(Math.round(column.scale.value(point.y)), 0),
        column.levels.length - 1,
      );
      const codes = new Set(column.limit);
      if (!codes.delete(code)) codes.add(code);
      column.limitToLevels([...codes]);
    } else column.limit = null;
    this.explorer.changed("selection");
  }

  _title(column) {
    const aim = { 1: "↓ lower is better", "-1": "↑ higher is better" }[column.sign];
    const remove = {
      ariaLabel: `Remove the axis ${column.name}`,
      onclick: () => this.explorer.removeAxis(column),
    };
    return element(
      "div",
      {},
      element("span", { className: column.role }, column.name),
      element("small", {}, aim ?? column.role, aim ? "" : element("button", remove, "×")),
    );
  }

  _limitInputs(column) {
    return ["most", "least"].map((name) => {
      const onchange = () => {
        const value = input.value.trim() ? +input.value.replace("−", "-") : null;
        input.ariaInvalid = String(value !== null && !Number.isFinite(value));
        if (input.ariaInvalid === "true") return;
        const { least = null, most = null } = { ...column.limit, [name]: value };
        column.limitToRange(least, most);
        this.explorer.changed("selection");
      };
      const labels = { placeholder: `at ${name}`, ariaLabel: `${column.name} at ${name}` };
      const input = element("input", {
        name,
        onchange,
        ...labels,
        title: "A number, such as 2.5 or 1e-3",
      });
      return input;
    });
  }
}

/** Fill `changes` with, for each pixel and shade, the lines that begin there less those that end. */
function countCrossings(from, to, enters, width, shades, changes) {
  changes.fill(0);
  for (let i = 0; i < from.length; i++) {
    const rise = to[i] - from[i],
      middle = from[i] + (enters + width / 2) * rise;
    const reach = (Math.abs(rise) * width) / 2;
    changes[((middle - reach) | 0) * SHADES + shades[i]]++;
    changes[(((middle + reach) | 0) + 1) * SHADES + shades[i]]--;
  }
}
