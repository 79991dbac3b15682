// Making elements. Text is only ever appended as text, never parsed as HTML.

const byId = (id) => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function coloured(colour, text) {
  const made = element("b", {}, text);
  made.style.color = colour;
  return made;
}

/** Fill a list with some columns, and call `onChoice` with the one that is chosen. */
function offerColumns(select, columns, chosen, onChoice, prompt = null) {
  const options = columns.map((column, k) => new Option(column.name, k, false, column === chosen));
  select.replaceChildren(...(prompt ? [new Option(prompt, "")] : []), ...options);
  select.onchange = () => select.value && onChoice(columns[select.value]);
}

function showText(id, text) {
  Object.assign(byId(id), { textContent: text ?? "", hidden: !text });
}

function download(name, text) {
  // Without the byte-order mark, Excel reads a file in the system's code page.
  const mark = /[^\x00-\x7f]/.test(text) ? "\ufeff" : "";
  const href = URL.createObjectURL(new Blob([mark, text], { type: "text/csv" }));
  element("a", {
    href,
    download: name.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 80) + ".csv",
  }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
