// What the two plots share: colours, the pointer, and drawing few designs or many.

// Past this many, a browser with no graphics card needs too long to stroke each mark. The marks
// are then counted into an image, which also shows where they are dense.
const MOST_GLYPHS = 1000;
const SHADES = 16;
const INK = "#1d2125",
  UNSELECTED = "#c9ced4",
  LIMIT = "#00609a";
// Okabe and Ito's.
const LEVEL_COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#777777"];
const PIN_COLOURS = ["#d7191c", "#c000c0", "#e66100", "#8c510a"];
// Viridis, without the yellow that is lost on white.
const RAMP = Array.from({ length: SHADES }, (_, k) => {
  const colour = Bokeh.Palettes.Viridis256[Math.round((k * 230) / (SHADES - 1))];
  return "#" + (colour >>> 8).toString(16).padStart(6, "0");
});
const GREY = { palette: [UNSELECTED], shadeOf: () => 0 };

/** A few colours, and the place among them of each row's. */
function colouring(column) {
  const { values, levels } = column,
    { positions } = column.scale;
  if (levels && levels.length <= LEVEL_COLOURS.length) {
    return { palette: LEVEL_COLOURS.slice(0, levels.length), shadeOf: (row) => values[row] };
  }
  const shadeOf = (row) => Math.max(Math.min(Math.floor(positions[row] * SHADES), SHADES - 1), 0);
  return { palette: RAMP, shadeOf };
}

/** An image that sums the colours of the marks on each pixel. Its first row is the lowest. */
class Density {
  constructor(width, height, palette) {
    [this.width, this.height] = [width, height].map((size) => Math.max(Math.round(size), 1));
    const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
    this._rgb = Int32Array.from(palette.flatMap(channels));
    this._sums = new Int32Array(4 * this.width * this.height);
  }

  add(x, y, shade, count) {
    const at = 4 * (y * this.width + x),
      sums = this._sums,
      rgb = this._rgb;
    sums[at] += count * rgb[3 * shade];
    sums[at + 1] += count * rgb[3 * shade + 1];
    sums[at + 2] += count * rgb[3 * shade + 2];
    sums[at + 3] += count;
  }

  /** Turn changes from one pixel to the next above it into totals. */
  accumulateUpwards() {
    const sums = this._sums,
      stride = 4 * this.width;
    for (let at = stride; at < sums.length; at++) sums[at] += sums[at - stride];
  }

  /** The mean colour of each pixel. A lone mark has the opacity `faintest`, and the most 1. */
  pixels(faintest) {
    const sums = this._sums,
      bytes = new Uint8ClampedArray(sums.length);
    let most = 2;
    for (let at = 3; at < sums.length; at += 4) most = Math.max(most, sums[at]);
    const opacity = (_, count) =>
      255 * (faintest + ((1 - faintest) * Math.log(count)) / Math.log(most));
    const opacities = Uint8ClampedArray.from({ length: most + 1 }, opacity);
    for (let at = 0; at < sums.length; at += 4) {
      const count = sums[at + 3];
      if (!count) continue;
      for (let channel = 0; channel < 3; channel++)
        bytes[at + channel] = sums[at + channel] / count;
      bytes[at + 3] = opacities[count];
    }
    const { ndarray } = Bokeh.require("core/util/ndarray");
    return ndarray(bytes.buffer, { dtype: "uint32", shape: [this.height, this.width] });
  }
}

/**
 * A plot of designs in layers: all in grey, the selected, the marked, and the one pointed at.
 *
 * A subclass gives `addGlyphs`, `geometry`, `density`, `distance`, `drag` and `showLimits`.
 * Its coordinates are positions along scales, so the library's own ranges never change meaning.
 */
class DesignPlot {
  constructor(id, explorer, options) {
    this.explorer = explorer;
    this.figure = Bokeh.Plotting.figure({
      tools: [],
      toolbar_location: null,
      sizing_mode: "stretch_width",
      height: byId(id).clientHeight,
      y_range: new Bokeh.Range1d({ start: GAP - 0.03, end: 1.06 }),
      outline_line_color: null,
      ...options,
    });
    this.context = this._layer();
    this.selection = this._layer();
    this.limits = this.source("left", "right", "bottom", "top");
    this.figure.quad({
      source: this.limits,
      level: "overlay",
      ...fields("left", "right", "bottom", "top"),
      fill_color: LIMIT,
      fill_alpha: 0.12,
      line_color: LIMIT,
      line_width: 1.5,
    });
    this._host = byId(id);
  }

  async open() {
    this.view = await Bokeh.Plotting.show(this.figure, this._host);
    await this.painted();
    this._listen(this._host.appendChild(element("div", { className: "surface" })));
  }

  /** The library's own promise of this, `view.ready`, is at times never kept. */
  async painted() {
    const { view } = this;
    do await new Promise(requestAnimationFrame);
    while (!view.has_finished() || view._invalidate_all || view._invalidated_painters?.size);
  }

  source(...names) {
    return new Bokeh.ColumnDataSource({
      data: Object.fromEntries(names.map((name) => [name, []])),
    });
  }

  /** Draw `rows` in a layer. */
  show(layer, rows, { palette, shadeOf }) {
    const few = rows.length <= MOST_GLYPHS,
      drawn = few ? rows : [];
    const alpha = Math.min(Math.max(9 / Math.sqrt(rows.length), 0.35), 0.9);
    layer.glyphs.data = {
      ...this.geometry(drawn),
      colour: drawn.map((row) => palette[shadeOf(row)]),
      alpha: drawn.map(() => alpha),
    };
    const { x_range: across, y_range: up } = this.figure;
    const image = few ? [] : [this.density(rows, palette, shadeOf)];
    const place = {
      x: across.start,
      y: up.start,
      dw: across.end - across.start,
      dh: up.end - up.start,
    };
    const places = Object.entries(place).map(([name, value]) => [name, image.map(() => value)]);
    layer.image.data = { image, ...Object.fromEntries(places) };
  }

  /** The size of the area that the ranges span, and how to get from a position to a pixel of it. */
  get frame() {
    const { width, height } = this.view.frame.bbox,
      { x_range: across, y_range: up } = this.figure;
    const share = (range) => (at) => (at - range.start) / (range.end - range.start);
    return { width, height, across: share(across), up: share(up) };
  }

  /** The pixel of the page's window at which a point of the plot lies. */
  pixelOf(x, y) {
    const { left, top } = this._host.getBoundingClientRect(),
      { x_scale, y_scale } = this.view.frame;
    return [left + x_scale.compute(x), top + y_scale.compute(y)];
  }

  /** What a click or a hover means. It is the nearest selected or marked design, if one is near. */
  nearest(point) {
    const { selected, marks } = this.explorer,
      distance = this.distance(point);
    let found = null,
      least = 8;
    for (const row of [...marks.map((mark) => mark.row), ...selected]) {
      const pixels = distance(row);
      if (pixels < least) [found, least] = [row, pixels];
    }
    return found;
  }

  click(point) {
    const row = this.nearest(point);
    if (row !== null) this.explorer.togglePin(row);
  }

  _layer() {
    const image = this.source("image", "x", "y", "dw", "dh");
    const crowd = this.figure.image_rgba({
      source: image,
      ...fields("image", "x", "y", "dw", "dh"),
    });
    const few = this.addGlyphs();
    return { image, glyphs: few.data_source, renderers: [crowd, few] };
  }

  _listen(surface) {
    const pointOf = (event) => {
      const { left, top } = surface.getBoundingClientRect(),
        { x_scale, y_scale } = this.view.frame;
      return { x: x_scale.invert(event.clientX - left), y: y_scale.invert(event.clientY - top) };
    };
    let pressed = null,
      dragTo = null;
    surface.onpointerdown = (event) => {
      if (event.button) return;
      pressed = event;
      surface.setPointerCapture(event.pointerId);
    };
    surface.onpointermove = (event) => {
      if (!pressed) return this.explorer.pointAt(this.nearest(pointOf(event)), event);
      if (Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > 4) {
        dragTo ??= this.drag(pointOf(pressed));
        this.explorer.pointAt(null);
      }
      dragTo?.(pointOf(event));
    };
    surface.onpointerup = (event) => {
      if (pressed && !dragTo) this.click(pointOf(event));
      pressed = dragTo = null;
    };
    surface.onpointercancel = () => (pressed = dragTo = null);
    surface.onpointerleave = () => this.explorer.pointAt(null);
  }
}

/** Properties of a glyph that come from the columns of the same names. */
function fields(...names) {
  return Object.fromEntries(names.map((name) => [name, { field: name }]));
}

/** Columns for a source, from rows that have these names. */
function columnsOf(rows, ...names) {
  return Object.fromEntries(names.map((name) => [name, rows.map((row) => row[name])]));
}
