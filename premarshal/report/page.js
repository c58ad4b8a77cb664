"use strict";
// Text from the user's files is only ever set through textContent.
const $ = (id) => document.getElementById(id);
const bays = JSON.parse($("data").textContent);
const SLOT = { width: 84, height: 46, margin: 30 };
const STEP_MS = 900;
const MANY_BAYS = 300; // their printed pages are made only when they are needed
const MOVES_A_PAGE = 30; // more are printed smaller
let bay, moves, boxes, step, timer = null;

function make(parent, tag, attributes = {}, text = null) {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  if (text !== null) node.textContent = text;
  return parent.appendChild(node);
}

function addRow(body, cells, activate) {
  const row = make(body, "tr", { tabindex: 0 });
  const heads = body.parentNode.tHead.rows[0].cells;
  cells.forEach((cell, i) => make(row, "td", { class: heads[i].className, title: cell }, cell));
  row.onclick = activate;
  row.onkeydown = (event) => event.key === "Enter" && activate();
  return row;
}

function duration(seconds) {
  const whole = Math.round(seconds);
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

function facts(b) {
  const [seconds, before, after] = b.effect;
  if (!b.moves) return `no plan; ${before} accessible`;
  const least = b.timeBound === null ? "" : ` (at least ${duration(b.timeBound)})`;
  const most = b.countBound === null ? "" : ` (at most ${b.countBound})`;
  return `${b.moves.length} moves (at least ${b.bound}); crane time ${duration(seconds)}${least}; `
    + `accessible: ${before} before, ${after} after${most}`;
}

function markCurrent(body, index) {
  body.querySelector("[aria-current]")?.removeAttribute("aria-current");
  const row = body.children[index];
  row?.setAttribute("aria-current", "true");
  if (row && innerWidth > 1000) row.scrollIntoView({ block: "nearest" });
}

// Tier -1 is the ground's label, and the tier above the top one is the crane's lane.
const left = (s) => SLOT.margin + s * SLOT.width;
const upper = (tier) => (bay.tiers.length - tier) * SLOT.height;
const place = (s, tier) => `translate(${left(s)}px, ${upper(tier)}px)`;

function drawBay() {
  const svg = $("bay");
  const size = { width: SLOT.width - 5, height: SLOT.height - 5, rx: 3 };
  const middle = size.width / 2;
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${left(bay.rows.length) + SLOT.margin} ${upper(-1) + 22}`);
  bay.tiers.forEach((name, t) => make(svg, "text", { class: "axis", x: 13, y: upper(t) + 25 }, name));
  bay.rows.forEach((name, s) => {
    make(svg, "text", { class: "axis", x: left(s) + middle, y: upper(-1) + 13 }, name);
    const kind = bay.buffers.includes(s) ? "slot buffer" : "slot";
    bay.tiers.forEach((_, t) => t < bay.heights[s]
      ? make(svg, "rect", { class: kind, x: left(s), y: upper(t), ...size })
      : make(svg, "path", { class: "closed", d: `M${left(s) + middle - 8} ${upper(t) + 12}l16 16m0-16l-16 16` }));
  });
  boxes = bay.stacks.map((stack, s) => stack.map((rank, t) => {
    const [short, fill, ink] = bay.priorities[rank];
    const full = bay.labels[s][t];
    const held = t < bay.held[s];
    const number = bay.containers?.[s][t] ?? "";
    const node = make(svg, "g", { class: "box" });
    make(node, "title", {}, `${number} priority ${full}${held ? ", held" : ""}`.trim());
    make(node, "rect", { fill, ...size });
    const fitted = (text, most) => ({ x: middle, fill: ink, "font-size": Math.min(most, 102 / text.length) });
    make(node, "text", { class: "priority", y: number ? 20 : 27, ...fitted(short, 17) }, short);
    if (number) make(node, "text", { y: 34, ...fitted(number, 10) }, number);
    make(node, "path", { class: "mark", d: "M0 0h17L0 17z" });
    if (held) make(node, "rect", { class: "hold", y: size.height - 5, width: size.width, height: 5 });
    return { node, rank, held, name: number || full, title: number || `priority ${full}` };
  }));
}

function replay(count, start = boxes, plan = bay.moves) {
  const stacks = start.map((stack) => [...stack]);
  const made = (plan ?? []).slice(0, count).map(([from, to]) => {
    const box = stacks[from].pop();
    return { box, from: [from, stacks[from].length], to: [to, stacks[to].push(box) - 1] };
  });
  return { stacks, made };
}

function show(count) {
  const before = step;
  step = Math.max(0, Math.min(moves.length, count));
  const move = moves[step - 1];
  let wrong = 0;
  replay(step).stacks.forEach((stack, s) => {
    let settled = !bay.buffers.includes(s);
    let earliest = Infinity;
    stack.forEach((box, t) => {
      settled &&= bay.target ? bay.target[s][t] === box.rank : box.held || box.rank <= earliest;
      earliest = Math.min(earliest, box.rank);
      wrong += !settled;
      box.node.style.transform = place(s, t);
      box.node.classList.toggle("wrong", !settled);
      box.node.classList.toggle("moved", box === move?.box);
    });
  });
  document.getAnimations().forEach((animation) => animation.cancel());
  if (step === before + 1 && !matchMedia("(prefers-reduced-motion)").matches) {
    const lane = bay.tiers.length;
    const path = [move.from, [move.from[0], lane], [move.to[0], lane], move.to];
    move.box.node.animate(path.map((at) => ({ transform: place(...at) })), STEP_MS * 0.7);
  }
  const slot = ([s, t]) => `row ${bay.rows[s]}, tier ${bay.tiers[t]}`;
  const action = move ? `Move ${step}: ${move.box.title} from ${slot(move.from)} to ${slot(move.to)}, ${bay.seconds[step - 1]} s.` : "Start.";
  $("caption").textContent = `${action} ${wrong} wrongly placed.`;
  $("scrub").value = step;
  $("position").textContent = `${step} / ${moves.length}`;
  markCurrent($("moves"), step - 1);
  if (step === moves.length) pause();
}

function pause() {
  clearInterval(timer);
  timer = null;
  $("play").textContent = "Play";
}

function toggle() {
  if (timer !== null || !moves.length) return pause();
  if (step === moves.length) show(0);
  timer = setInterval(() => show(step + 1), STEP_MS);
  $("play").textContent = "Pause";
  show(step + 1);
}

function go(count) {
  pause();
  show(count);
}

function openBay(index) {
  bay = bays[index];
  document.body.className = "";
  scrollTo(0, 0);
  document.title = `${bay.name}: premarshalling plan`;
  $("name").textContent = bay.name;
  $("status").textContent = bay.status;
  $("status").className = `badge ${bay.status}`;
  $("facts").textContent = facts(bay);
  for (const kind of ["remarks", "cautions", "notes"]) {
    $(kind).replaceChildren();
    bay[kind].forEach((text) => make($(kind), "li", {}, text));
  }
  $("reading").hidden = !bay.notes.length;
  $("key-held").hidden = !bay.held.some(Boolean);
  $("key-buffer").hidden = !bay.buffers.length;
  $("key-closed").hidden = bay.heights.every((limit) => limit === bay.tiers.length);
  $("ramp").style.background = `linear-gradient(to right, ${bay.priorities.map((p) => p[1])})`;
  $("what").textContent = bay.containers ? "Container" : "Priority";
  drawBay();
  moves = replay(Infinity).made;
  $("moves").replaceChildren();
  const slot = ([s, t]) => `${bay.rows[s]} / ${bay.tiers[t]}`;
  moves.forEach((m, i) => addRow($("moves"), [i + 1, m.box.name, slot(m.from), slot(m.to), bay.seconds[i].toFixed(0)], () => go(i + 1)));
  $("scrub").max = moves.length;
  for (const control of $("controls").children) control.disabled = !moves.length;
  markCurrent($("bays"), index);
  go(0);
}

function listBays() {
  const counts = {};
  bays.forEach((b, i) => {
    counts[b.status] = (counts[b.status] ?? 0) + 1;
    const [seconds, before, after] = b.effect;
    const figures = b.moves ? [b.moves.length, b.bound, duration(seconds), `${before} → ${after}`] : ["–", "–", "–", before];
    addRow($("bays"), [b.name, b.status, ...figures, b.remarks[0] ?? ""], () => openBay(i)).className = b.status;
  });
  const total = bays.reduce((sum, b) => sum + (b.moves?.length ?? 0), 0);
  const seconds = bays.reduce((sum, b) => sum + b.effect[0], 0);
  const statuses = Object.entries(counts).map(([status, n]) => `${n} ${status}`).join(", ");
  $("totals").textContent = `${bays.length} bays: ${statuses}; ${total} moves; crane time ${duration(seconds)}`;
  const general = bays.flatMap((b) => b.cautions).filter((text) => /^(warning|found)/.test(text));
  new Set(general).forEach((text) => make($("yard-cautions"), "li", {}, text));
  $("overview").hidden = $("home").hidden = false;
  $("home").onclick = openYard;
  $("filter").oninput = ({ target }) => bays.forEach((b, i) => {
    $("bays").children[i].hidden = !`${b.name} ${b.status}`.toLowerCase().includes(target.value.toLowerCase());
  });
}

function openYard() {
  pause();
  document.body.className = "yard";
  document.title = "Premarshalling plan";
  markCurrent($("bays"), -1);
}

// The work order on paper: a bay a page.
function typeset() {
  if ($("paper").children.length) return;
  for (const b of bays) {
    const page = make($("paper"), "section", { class: b.moves?.length > MOVES_A_PAGE ? "long" : "" });
    make(page, "h1", {}, `Bay ${b.name}`);
    for (const text of [`${b.status}: ${facts(b)}`, ...b.remarks, ...b.cautions]) make(page, "p", {}, text);
    if (!b.moves?.length) continue;
    const table = make(page, "table");
    const head = make(make(table, "thead"), "tr");
    ["Step", "Container", "Priority", "From row / tier", "To row / tier", "Seconds", "Done"].forEach((name) => make(head, "th", {}, name));
    const body = make(table, "tbody");
    const start = b.labels.map((stack, s) => stack.map((label, t) => [b.containers?.[s][t] ?? "", label]));
    const slot = ([s, t]) => `${b.rows[s]} / ${b.tiers[t]}`;
    replay(Infinity, start, b.moves).made.forEach((m, i) => {
      const row = make(body, "tr");
      [i + 1, ...m.box, slot(m.from), slot(m.to), b.seconds[i].toFixed(0), "☐"].forEach((cell) => make(row, "td", {}, cell));
    });
  }
}

const actions = {
  first: () => go(0),
  back: () => go(step - 1),
  play: toggle,
  next: () => go(step + 1),
  last: () => go(moves.length),
};
const keys = { Home: "first", ArrowLeft: "back", " ": "play", ArrowRight: "next", End: "last" };
for (const [id, action] of Object.entries(actions)) $(id).onclick = action;
$("scrub").oninput = ({ target }) => go(Number(target.value));
addEventListener("keydown", (event) => {
  const ownKey = event.target === $("filter") || (event.key === " " && event.target.tagName === "BUTTON");
  if (document.body.className || !keys[event.key] || ownKey || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  actions[keys[event.key]]();
});
addEventListener("beforeprint", typeset);
if (bays.length <= MANY_BAYS) typeset();
if (bays.length === 1) {
  openBay(0);
} else {
  listBays();
  openYard();
}
