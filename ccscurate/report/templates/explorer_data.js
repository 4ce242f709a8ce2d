// The library's columns, and the selection of ions among them. An ion is its row number; rows are in order of m/z.

const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const counted = (number) => number.toLocaleString("en-US");
const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });

// A column of numbers is an array with null for a blank. A column of text is its distinct values, and a code per ion.
const columns = data.columns;
const everyIon = Array.from(columns.ccs.keys());

function valueOf(name, ion) {
  const column = columns[name];
  return column.codes ? column.values[column.codes[ion]] : column[ion];
}

function element(tag, text = "", className = "") {
  // Always textContent: a name from the library is never markup.
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// The number in a box, with a decimal point or comma. Other text marks the box, and counts as none.
function numberIn(input) {
  const text = input.value.trim().replace("−", "-");
  const readable = /^[+-]?(\d+[.,]?\d*|[.,]\d+)$/.test(text);
  input.setAttribute("aria-invalid", text !== "" && !readable);
  return readable ? Number(text.replace(",", ".")) : null;
}

// An ion can have several sources and platforms. The Compendium lists its numbered sources as "7, 8".
function partsOf(name, text) {
  if (name !== "source" && name !== "platform") return [text];
  return text.split("; ").flatMap((part) => (/^\d+(, ?\d+)+$/.test(part) ? part.split(/, ?/) : [part]));
}

function countsOf(name, ions) {
  const { values, codes } = columns[name];
  const byCode = new Uint32Array(values.length);
  for (const ion of ions) byCode[codes[ion]]++;
  const counts = new Map();
  values.forEach((text, code) => {
    if (!byCode[code]) return;
    for (const part of new Set(partsOf(name, text))) counts.set(part, (counts.get(part) ?? 0) + byCode[code]);
  });
  return counts;
}

const SEARCHED = ["name", "synonyms", "formula", "adduct", "cas", "inchikey", "superclass", "class", "subclass"];
const searchable = SEARCHED.map((name) => columns[name].values.map((text) => text.toLowerCase()));

function withWord(ions, word) {
  const hits = searchable.map((values) => values.map((text) => text.includes(word)));
  const codes = SEARCHED.map((name) => columns[name].codes);
  return ions.filter((ion) => hits.some((hit, at) => hit[codes[at][ion]]));
}

// `choices` maps columns of text to a value, and `spans` maps columns of numbers to their limits, null for none.
function select({ choices, spans, text }) {
  let ions = everyIon;
  for (const [name, wanted] of Object.entries(choices)) {
    const { values, codes } = columns[name];
    const hit = values.map((value) => partsOf(name, value).includes(wanted));
    ions = ions.filter((ion) => hit[codes[ion]]);
  }
  for (const [name, [low, high]] of Object.entries(spans)) {
    const numbers = columns[name];
    if (low !== null) ions = ions.filter((ion) => numbers[ion] !== null && numbers[ion] >= low);
    if (high !== null) ions = ions.filter((ion) => numbers[ion] !== null && numbers[ion] <= high);
  }
  return text.toLowerCase().split(/\s+/).filter(Boolean).reduce(withWord, ions);
}

function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  // The rule of ccscurate's own CSV files: an apostrophe keeps a spreadsheet from running text as a formula.
  const risky = /^'*[=+\-@\t\r]/.test(value) && !/^[+-]\d+$/.test(value);
  const text = risky ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function download(ions) {
  const cells = data.download.map((name) => {
    const column = columns[name];
    if (!column.codes) return (ion) => csvCell(column[ion]);
    const texts = column.values.map(csvCell);
    return (ion) => texts[column.codes[ion]];
  });
  const lines = [data.download.join(","), ...ions.map((ion) => cells.map((cell) => cell(ion)).join(","))];
  const file = new Blob(["\ufeff", lines.join("\r\n"), "\r\n"], { type: "text/csv" });
  const link = Object.assign(element("a"), { href: URL.createObjectURL(file), download: "ccs_selection.csv" });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
