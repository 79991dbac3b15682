// The command that refines a selection. Names and words come quoted for Hydra's grammar.

// Where the selected designs agree in an objective, the region is this share of its whole range.
const LEAST_REGION = 0.1;

function refiningCommand(designs, rows) {
  const { words, python_name: problem } = designs.refinement;
  const all = [...words, ...preferenceWords(designs, rows), ...withinWords(designs)];
  if (!problem) return ["moo", "run", ...all].map(forShell).join(" ");
  const texts = all.map((word) => JSON.stringify(word));
  return `moo.jobs.sweep(${[...texts, `problem=${problem}`].join(", ")})`;
}

/** A beam across the selection. The veto is as wide, so the region holds it wherever they meet. */
function preferenceWords(designs, rows) {
  const sides = designs.objectives.map((column) => {
    const spanOf = (some) => extent(some, (row) => column.sign * column.number(row));
    let [best, worst] = spanOf(rows);
    if (best === worst) {
      const [least, most] = spanOf(designs.all);
      const margin = (LEAST_REGION * (most - least || Math.abs(best) || 1)) / 2;
      [best, worst] = [best - margin, worst + margin];
    }
    const precision = (worst - best) / 100;
    [best, worst] = [rounded(best, precision, Math.floor), rounded(worst, precision, Math.ceil)];
    const veto = rounded(worst - best, precision, Math.round);
    return { aspiration: column.sign * best + 0, reservation: column.sign * worst + 0, veto };
  });
  return Object.keys(sides[0]).map(
    (key) => `preference.${key}=[${sides.map((side) => side[key])}]`,
  );
}

/** The reader's limits. Where there is none, those that all earlier runs kept to still stand. */
function withinWords(designs) {
  const limited = designs.readable.filter((column) => column.limit || column.standing);
  const limits = limited.map(({ key, limit, levels, standing = ["null", "null"] }) => {
    if (!limit) return `${key}:[${standing}]`;
    const items = levels
      ? levels.filter((_, code) => limit.has(code)).map((level) => level.literal)
      : [limit.least ?? standing[0], limit.most ?? standing[1]];
    return `${key}:[${items}]`;
  });
  return limits.length ? [`within={${limits}}`] : [];
}

/** Whether the limits rule out even a design that beats the whole selection. */
function forbidsProgress(designs) {
  return designs.objectives.every(
    ({ limit, sign }) => (sign > 0 ? limit?.least : limit?.most) != null,
  );
}

function forShell(word) {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

function showCommand(designs, rows) {
  const { words, note } = designs.refinement,
    possible = Boolean(words && rows.length);
  const purpose =
    "This command starts Spotlight from the selected designs, keeps it within your limits, and adds " +
    `what it finds to these results. Afterwards, run moo explore again. ${note}`;
  byId("refine-note").textContent = possible
    ? purpose
    : words
      ? "No design keeps all the limits."
      : note;
  byId("refine").hidden = !possible;
  byId("command").textContent = possible ? refiningCommand(designs, rows) : "";
  byId("copy").textContent = "Copy";
  const caveat =
    "Every objective has a limit on its better side, so the run cannot return a design that beats " +
    "the whole selection. Empty one of those limits to allow that.";
  showText("refine-caveat", possible && forbidsProgress(designs) ? caveat : null);
}

async function copyCommand() {
  getSelection().selectAllChildren(byId("command"));
  try {
    await navigator.clipboard.writeText(byId("command").textContent);
    byId("copy").textContent = "Copied";
  } catch {
    // Some browsers keep the clipboard from a page. The selection can be copied by hand.
  }
}
