// The scatter plot of any two columns.

const SMALL_POINTS_FROM = 5000;

class ScatterPlot extends DesignPlot {
  constructor(explorer) {
    super("scatter", explorer, {
      x_range: new Bokeh.Range1d({ start: GAP - 0.02, end: 1.05 }),
      min_border_left: 56,
    });
    const { figure } = this;
    for (const axis of [figure.below[0], figure.left[0]]) {
      axis.setv({ major_label_text_color: INK, major_tick_in: 0 });
    }
    this._marked = this.source("x", "y", "colour", "marker", "size", "text");
    const marked = { source: this._marked, level: "overlay", ...fields("x", "y") };
    const colour = { field: "colour" };
    figure.scatter({
      ...marked,
      ...fields("marker", "size"),
      fill_color: colour,
      line_color: "white",
      line_width: 1.5,
    });
    this._names = this.source("x", "y", "text", "colour");
    figure.text({
      ...marked,
      source: this._names,
      ...fields("text"),
      x_offset: 7,
      y_offset: -4,
      text_color: colour,
      text_font_size: "14px",
      text_font_style: "bold",
      background_fill_color: "white",
      background_fill_alpha: 0.8,
    });
  }

  get _positions() {
    return this.explorer.pair.map((column) => column.scale.positions);
  }

  addGlyphs() {
    const source = this.source("x", "y", "colour", "alpha");
    const style = {
      fill_color: { field: "colour" },
      fill_alpha: { field: "alpha" },
      line_color: null,
    };
    return this.figure.scatter({ source, ...fields("x", "y"), size: 6.5, ...style });
  }

  layOut() {
    const { figure, explorer } = this,
      grids = figure.center.filter((each) => each instanceof Bokeh.Grid);
    [figure.below[0], figure.left[0]].forEach((axis, k) => {
      const { ticks } = explorer.pair[k].scale;
      const ticker = new Bokeh.FixedTicker({ ticks: ticks.map(([position]) => position) });
      // Through a formatter, as a label given directly is a formula if it has dollar signs around it.
      const labels = new Map(ticks);
      const formatter = new Bokeh.BasicTickFormatter();
      formatter.doFormat = (positions) => positions.map((position) => labels.get(position));
      axis.setv({ ticker, formatter });
      grids.find((grid) => grid.dimension === k).setv({ ticker });
    });
  }

  geometry(rows) {
    const [x, y] = this._positions.map((positions) => rows.map((row) => positions[row]));
    return { x, y };
  }

  density(rows, palette, shadeOf) {
    const { width, height, across, up } = this.frame,
      [xs, ys] = this._positions;
    const image = new Density(width, height, palette);
    const reach = rows.length > SMALL_POINTS_FROM ? 1 : 2;
    for (const row of rows) {
      const x = Math.floor(across(xs[row]) * image.width),
        y = Math.floor(up(ys[row]) * image.height);
      if (Math.min(x, y, image.width - 1 - x, image.height - 1 - y) < reach) continue;
      const shade = shadeOf(row);
      for (let dx = -reach; dx <= reach; dx++) {
        for (let dy = -reach; dy <= reach; dy++)
          if (Math.abs(dx * dy) < 4) image.add(x + dx, y + dy, shade, 1);
      }
    }
    return image.pixels(0.65);
  }

  showMarks(marks) {
    const isStar = (mark) => mark.text?.startsWith("★");
    this._marked.data = {
      ...this.geometry(marks.map((mark) => mark.row)),
      ...columnsOf(marks, "colour"),
      marker: marks.map((mark) => (isStar(mark) ? "star" : "circle")),
      size: marks.map((mark) => (isStar(mark) ? 22 : 12)),
    };
    const named = marks
      .map((mark) => ({ ...mark, text: mark.text?.replace("★", "") }))
      .filter((mark) => mark.text);
    this._names.data = {
      ...this.geometry(named.map((mark) => mark.row)),
      ...columnsOf(named, "text", "colour"),
    };
  }

  showLimits() {
    const { pair } = this.explorer;
    const [xs, ys] = pair.map((column) => (column.limit ? column.allowed : [[-0.03, 1.03]]));
    const boxes = xs.flatMap(([left, right]) =>
      ys.map(([bottom, top]) => ({ left, right, bottom, top })),
    );
    this.limits.data = columnsOf(
      pair.some((column) => column.limit) ? boxes : [],
      "left",
      "right",
      "bottom",
      "top",
    );
  }

  distance({ x, y }) {
    const { width, height } = this.frame,
      [xs, ys] = this._positions;
    return (row) => Math.sqrt(((xs[row] - x) * width) ** 2 + ((ys[row] - y) * height) ** 2);
  }

  /** A box limits both columns. They join the parallel axes, so that no limit is out of sight. */
  drag(start) {
    const { explorer } = this,
      [across, up] = explorer.pair;
    explorer.pair.forEach((column) => explorer.addAxis(column));
    return ({ x, y }) => {
      across.limitBetween(start.x, x);
      up.limitBetween(start.y, y);
      explorer.changed("selection");
    };
  }
}
