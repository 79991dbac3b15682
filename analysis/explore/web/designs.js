// The designs of one problem: their columns, the scales of these, and the limits that select.

// Along an axis, 0 and 1 are the least and the most. A design with no value passes below them.
const GAP = -0.07;
const TICKS = 5;

class Column {
  constructor({ numbers, codes, ...description }) {
    Object.assign(this, description);
    this.fields = numbers?.split(",");
    // Numbers, with NaN for a gap, or else the places of words among the `levels`.
    this.values = new Float64Array(codes ?? this.fields.map((text) => (text ? +text : NaN)));
    this.limit = null;
  }

  number(row) {
    return this.levels ? +this.levels[this.values[row]].value : this.values[row];
  }

  csvField(row) {
    return this.levels ? this.levels[this.values[row]].field : this.fields[row];
  }

  text(row) {
    if (this.levels) return this.label(this.values[row]);
    return this.whole ? this.fields[row] || "–" : this.label(this.values[row]);
  }

  label(value, digits = this.scale.digits) {
    if (this.levels) return String(this.levels[value].value ?? "–");
    if (Number.isNaN(value)) return "–";
    const rounded = +value.toPrecision(digits),
      size = Math.abs(rounded);
    return size && (size < 1e-4 || size >= 1e9) ? rounded.toExponential() : String(rounded);
  }

  /** Scale it to these rows. A problem can have thousands of columns, so that waits for a use. */
  showFor(rows) {
    [this._rows, this._scale] = [rows, null];
  }

  get scale() {
    return (this._scale ??= new Scale(this, this._rows));
  }

  keeps(row) {
    const value = this.values[row],
      { limit } = this;
    if (this.levels) return limit.has(value);
    return value >= (limit.least ?? -Infinity) && value <= (limit.most ?? Infinity);
  }

  /** Limit it to what lies between two positions. Past an end of the axis, that side is open. */
  limitBetween(one, other) {
    const [low, high] = [Math.min(one, other), Math.max(one, other)],
      { scale } = this;
    if (this.levels) {
      const inside = (code) => scale.position(code) >= low && scale.position(code) <= high;
      return this.limitToLevels([...this.levels.keys()].filter(inside));
    }
    const side = (at, round) => (this.whole ? round(scale.value(at)) + 0 : scale.roundValue(at));
    // After a zoom, an end of the axis is no longer the end of the designs.
    const least = low > 0 || scale.hasLess ? side(low, Math.ceil) : null;
    const most = high < 1 || scale.hasMore ? side(high, Math.floor) : null;
    this.limitToRange(least, most);
  }

  limitToRange(least, most) {
    this.limit = least === null && most === null ? null : { least, most };
  }

  limitToLevels(codes) {
    this.limit = codes.length && codes.length < this.levels.length ? new Set(codes) : null;
  }

  /** The stretches of the axis that its limit allows. */
  get allowed() {
    const { limit, scale } = this;
    if (!limit) return [];
    if (this.levels) {
      const reach = Math.min(0.4 / this.levels.length, 0.04);
      return [...limit].map((code) => [scale.position(code) - reach, scale.position(code) + reach]);
    }
    const at = (value, end) =>
      Math.min(Math.max(value === null ? end : scale.position(value), -0.03), 1.03);
    return [[at(limit.least, -1), at(limit.most, 2)]];
  }
}

class Scale {
  constructor(column, rows) {
    const { values, levels } = column;
    this.column = column;
    [this.least, this.most] = levels ? [0, levels.length - 1] : extent(rows, (row) => values[row]);
    if (this.least > this.most) this.least = this.most = column.log ? 1 : 0;
    this.hasLess = values.some((value) => value < this.least);
    this.hasMore = values.some((value) => value > this.most);
    // Within one decade, ticks are rounder on a plain scale.
    this.log = column.log && this.most > 10 * this.least;
    const size = Math.max(-this.least, this.most),
      range = this.most - this.least;
    // Enough to tell designs apart even where they agree in their first digits.
    this.digits = range ? Math.min(4 + Math.max(Math.ceil(Math.log10(size / range)), 1), 15) : 5;
    const margin = range ? 0 : size / 10 || 1;
    this._ends = [this.least - margin, this.most + margin].map((end) =>
      this.log ? Math.log(end) : end,
    );
    this.positions = Float32Array.from(values, (v) => (Number.isNaN(v) ? GAP : this.position(v)));
  }

  position(value) {
    const [low, high] = this._ends;
    return ((this.log ? Math.log(Math.max(value, 1e-300)) : value) - low) / (high - low);
  }

  value(position) {
    const [low, high] = this._ends,
      value = low + position * (high - low);
    return this.log ? Math.exp(value) : value;
  }

  /** With no more digits than a pointer can aim at. */
  roundValue(position) {
    const value = this.value(position);
    return rounded(value, this.value(position + 0.005) - value, Math.round);
  }

  /** Each as its position and its label. */
  get ticks() {
    const { column, least, most } = this;
    let values = column.levels ? [...column.levels.keys()] : [least];
    if (!column.levels && least < most) {
      // An end such as 1e-9 still gets the tick of 0.
      const [low, high] = [this.value(-0.01), this.value(1.01)];
      const ticker = new Bokeh.BasicTicker({ min_interval: column.whole ? 1 : 0 });
      values = this.log
        ? logarithmicTicks(low, high)
        : ticker.get_ticks_no_defaults(low, high, 0, TICKS).major;
      values = values.filter((value) => value >= low && value <= high);
      if (values.length < 2) values = [least, most];
    }
    const short = (text) => (text.length > 18 ? text.slice(0, 17) + "…" : text);
    return values.map((value) => [this.position(value), short(column.label(value))]);
  }
}

class Designs {
  constructor(stored) {
    Object.assign(this, stored);
    this.columns = stored.columns.map((description) => new Column(description));
    this.objectives = stored.objectives.map((place) => this.columns[place]);
    const rest = (role) => this.columns.filter((column) => column.role === role);
    // What a reader looks at first comes first. A download keeps the order of `moo export`.
    this.readable = [...this.objectives, ...["variable", "output", "run"].flatMap(rest)];
    this.all = [...Array(this.count).keys()];
    this.zoomTo(this.all);
  }

  zoomTo(rows) {
    this.inView = rows;
    for (const column of this.columns) column.showFor(rows);
  }

  get limited() {
    return this.readable.filter((column) => column.limit);
  }

  select() {
    const { limited } = this;
    return this.all.filter((row) => limited.every((column) => column.keeps(row)));
  }

  csv(rows) {
    const lines = rows.map((row) => this.columns.map((column) => column.csvField(row)).join());
    return [this.columns.map((column) => column.field).join(), ...lines, ""].join("\n");
  }
}

/** Bokeh's own are evenly spaced on a range of under two decades, and so crowd at its top. */
function logarithmicTicks(least, most) {
  const first = Math.floor(Math.log10(least)),
    decades = Math.ceil(Math.log10(most)) - first;
  const ticks = [];
  for (let power = first; power <= first + decades; power += Math.ceil(decades / 7)) {
    ticks.push(...(decades > 3 ? [1] : [1, 2, 5]).map((digit) => +`${digit}e${power}`));
  }
  return ticks;
}

/** The least and the most, leaving out NaN. */
function extent(rows, valueOf) {
  let least = Infinity,
    most = -Infinity;
  for (const row of rows) {
    const value = valueOf(row);
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}

/** To a power of ten that is no larger than `precision`. */
function rounded(value, precision, round) {
  const power = Math.floor(Math.log10(precision));
  const steps = round(value / 10 ** power);
  return Math.abs(steps) < 1e15 ? +`${steps}e${power}` + 0 : value;
}
