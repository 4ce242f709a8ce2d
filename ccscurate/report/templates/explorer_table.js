// The table of the selection, a page at a time, and the details of one ion.

const PAGE_ROWS = 25;
const DECIMALS = { mz: 4, ccs: 2, sd: 2, ccs_u95: 2, ccs_dt: 2, ccs_calibrated: 2, spread_pct: 2, k0: 4 };
const HEADINGS = {
  name: "Name", formula: "Formula", adduct: "Adduct", charge: "Charge", peak: "Peak", mz: "m/z", ccs: "CCS (Å²)",
  sd: "SD", n: "n", class: "Class", platform: "Platform", source: "Sources",
};
const FACTS = {
  warning: "Caution", ...HEADINGS, n: "Measurements", n_replicates: "Replicates", ccs_u95: "U at 95 %", gas: "Gas",
  basis: "Basis", method: "Method", ccs_dt: "Drift tube CCS", ccs_calibrated: "Calibrated CCS", k0: "K0 (cm²/V·s)",
  temperature_k: "At (K)", superclass: "Superclass", subclass: "Subclass", synonyms: "Also named", doi: "DOI",
  cas: "CAS", inchikey: "InChIKey",
};
const table = { ions: [], page: 0, by: "mz", direction: 1 };
const sortKeys = new Map();
const isNumeric = (name) => !columns[name].codes || name === "charge";

function shown(name, ion) {
  const value = valueOf(name, ion) ?? "";
  return value !== "" && name in DECIMALS ? value.toFixed(DECIMALS[name]) : String(value);
}

// Each ion's place in the order of a column, null for a blank.
function sortKey(name) {
  if (!columns[name].codes) return columns[name];
  if (!sortKeys.has(name)) {
    const { values, codes } = columns[name];
    const places = [];
    const compare = name === "charge" ? (a, b) => a - b : collator.compare;
    const order = [...values.keys()].sort((a, b) => compare(values[a], values[b]));
    order.forEach((code, place) => (places[code] = values[code] === "" ? null : place));
    sortKeys.set(name, codes.map((code) => places[code]));
  }
  return sortKeys.get(name);
}

function sortTable(ions) {
  const key = sortKey(table.by);
  const filled = ions.filter((ion) => key[ion] !== null).sort((a, b) => table.direction * (key[a] - key[b]) || a - b);
  Object.assign(table, { ions: filled.concat(ions.filter((ion) => key[ion] === null)), page: 0 });
  for (const cell of byId("ions").tHead.rows[0].cells) {
    const order = table.direction > 0 ? "ascending" : "descending";
    cell.setAttribute("aria-sort", cell.dataset.column === table.by ? order : "none");
  }
}

function buildHeadings(onSort) {
  for (const [name, heading] of Object.entries(HEADINGS)) {
    const cell = Object.assign(element("th", "", isNumeric(name) ? "number" : ""), { scope: "col" });
    cell.dataset.column = name;
    cell.appendChild(element("button", heading)).addEventListener("click", () => {
      Object.assign(table, { by: name, direction: table.by === name ? -table.direction : 1 });
      sortTable(table.ions);
      onSort();
    });
    byId("ions").tHead.rows[0].append(cell);
  }
}

function drawTable(onChoose) {
  const last = Math.max(Math.ceil(table.ions.length / PAGE_ROWS) - 1, 0);
  table.page = Math.min(Math.max(table.page, 0), last);
  const rows = table.ions.slice(table.page * PAGE_ROWS, (table.page + 1) * PAGE_ROWS).map((ion) => {
    const row = element("tr");
    row.dataset.ion = ion;
    row.append(...Object.keys(HEADINGS).map((name) => element("td", shown(name, ion), isNumeric(name) ? "number" : "")));
    row.cells[0].replaceChildren(element("button", shown("name", ion) || "(no name)"));
    row.cells[0].firstChild.addEventListener("click", () => onChoose(ion));
    return row;
  });
  byId("ions").tBodies[0].replaceChildren(...rows);
  byId("page").textContent = `Page ${counted(table.page + 1)} of ${counted(last + 1)}`;
  // A disabled button would drop the keyboard's focus.
  byId("previous").setAttribute("aria-disabled", table.page === 0);
  byId("next").setAttribute("aria-disabled", table.page === last);
}

function markRow(chosen) {
  for (const row of byId("ions").tBodies[0].rows) row.setAttribute("aria-current", Number(row.dataset.ion) === chosen);
}

function showDetails(ion) {
  byId("chosen").textContent = `${shown("name", ion)} ${shown("adduct", ion)}`;
  const pairs = Object.entries(FACTS).filter(([name]) => name !== "name" && shown(name, ion) !== "");
  byId("facts").replaceChildren(...pairs.flatMap(([name, label]) => [element("dt", label), element("dd", shown(name, ion))]));
  showStructure(ion);
}

// The drawings are SVG, compressed in batches. As an image, SVG can run nothing.
async function showStructure(ion) {
  const [image, note, number] = [byId("structure"), byId("structure-note"), columns.structure[ion]];
  image.dataset.ion = ion;
  image.hidden = true;
  note.textContent = number === null ? "There is no drawing of its structure." : "";
  if (number === null) return;
  const packed = atob(data.structures.batches[Math.floor(number / data.structures.batch_size)]);
  const stream = new Blob([Uint8Array.from(packed, (character) => character.charCodeAt(0))]).stream();
  const batch = await new Response(stream.pipeThrough(new DecompressionStream("deflate"))).json();
  if (Number(image.dataset.ion) !== ion) return; // another ion was chosen meanwhile
  image.src = `data:image/svg+xml,${encodeURIComponent(batch[number % data.structures.batch_size])}`;
  Object.assign(image, { alt: `Structure of ${shown("name", ion)}`, hidden: false });
}
