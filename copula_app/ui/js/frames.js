// Pictures at other values of a slider: asking the server for them, keeping and blending them.

const KEPT_SETS = 12;
const PAUSE = { first: 250, others: 1200 }; // in ms, so that the exact picture goes first

const sets = new Map(); // by id: { frames: [{ value, figures, texts }], done, asked }
let page = { ids: {} }; // the sets that belong to the picture on screen, by slider
let timer;

// The sets that fit the page after a run. That run ended any stream, so they are asked for anew.
export function expect(ids, ask) {
  page = { ids, ask };
  for (const set of sets.values()) set.asked = false;
  askNext(PAUSE.first);
}

export function forget() {
  page = { ids: {} };
  clearTimeout(timer);
}

export function store({ id, frames, done }) {
  const set = setOf(id);
  for (const frame of frames.map((text) => JSON.parse(text, decoded))) {
    if (!set.frames.some(({ value }) => value === frame.value)) set.frames.push(frame);
  }
  set.frames.sort((a, b) => a.value - b.value);
  set.done ||= done;
  if (done) askNext(PAUSE.others);
}

export function wanted(slider, near = null) {
  if (!(slider in page.ids)) return;
  const set = setOf(page.ids[slider]);
  if (set.done || set.asked) return;
  set.asked = true;
  page.ask({ slider, near, have: set.frames.map(({ value }) => value) });
}

export function frameAt(slider, value) {
  const frames = sets.get(page.ids[slider])?.frames ?? [];
  const above = frames.find((frame) => frame.value >= value);
  const below = frames.findLast((frame) => frame.value <= value);
  if (!above || !below || above === below) return above ?? below;
  return blend(below, above, (value - below.value) / (above.value - below.value));
}

function askNext(pause) {
  clearTimeout(timer);
  const [first] = Object.keys(page.ids);
  const next = Object.keys(page.ids).find((slider) => !setOf(page.ids[slider]).done);
  if (!next) return;
  const whenDrawn = () =>
    document.querySelector(".stage .gtitle, .stage canvas") ? wanted(next) : askNext(pause);
  timer = setTimeout(whenDrawn, next === first ? pause : PAUSE.others);
}

function setOf(id) {
  const set = sets.get(id) ?? { frames: [] };
  sets.delete(id); // so that the map runs from the least recently used
  sets.set(id, set);
  if (sets.size > KEPT_SETS) sets.delete(sets.keys().next().value);
  return set;
}

function decoded(_, value) {
  if (!value?.bdata) return value;
  const bytes = Uint8Array.from(atob(value.bdata), (letter) => letter.charCodeAt(0));
  const flat = new (value.dtype === "f4" ? Float32Array : Float64Array)(bytes.buffer);
  const [rows, columns] = value.shape.split(",").map(Number);
  if (!columns) return flat;
  return Array.from({ length: rows }, (_, row) => flat.subarray(row * columns, (row + 1) * columns));
}

// Arrays and numerals move in a straight line. Whatever cannot is taken from the nearer frame.
function blend(a, b, share) {
  const nearer = share < 0.5 ? a : b;
  if (a == null || b == null || a.length !== b.length) {
    return typeof a === "string" && typeof b === "string" ? blendText(a, b, share) : nearer;
  }
  if (ArrayBuffer.isView(a)) return a.map((each, index) => each + share * (b[index] - each));
  if (Array.isArray(a)) return a.map((each, index) => blend(each, b[index], share));
  if (typeof a === "string") return blendText(a, b, share);
  if (typeof a !== "object") return nearer;
  return Object.fromEntries(Object.keys(nearer).map((key) => [key, blend(a[key], b[key], share)]));
}

const NUMERAL = /−?\d+(?:\.\d+)?/g;

function blendText(a, b, share) {
  const nearer = share < 0.5 ? a : b;
  if (a.replace(NUMERAL, "#") !== b.replace(NUMERAL, "#") || /\de[−+-]/.test(a)) return nearer;
  const [from, to] = [a, b].map((text) => text.match(NUMERAL)?.map((each) => +each.replace("−", "-")));
  let index = -1;
  return nearer.replace(NUMERAL, (numeral) => {
    index += 1;
    if (from[index] === to[index]) return numeral;
    const value = from[index] + share * (to[index] - from[index]);
    return value.toFixed(numeral.split(".")[1]?.length ?? 0).replace("-", "−");
  });
}
