"use strict";
// What the three views share: the data, the replay of a plan, and the picture of a bay.
// Text from the user's files is only ever set through textContent.
const $ = (id) => document.getElementById(id);
const yard = JSON.parse($("yard-data").textContent);
const bays = JSON.parse($("data").textContent);
const SLOT = { width: 84, height: bays.some((b) => b.further) ? 70 : 54, margin: 26 };
const MOST_IN_LEGEND = 24; // more dates than this are shown by a sample

function make(parent, tag, attributes = {}, text = null) {
  const space = tag === "svg" ? $("bay").namespaceURI : parent.namespaceURI;
  const node = document.createElementNS(space, tag);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  if (text !== null) node.textContent = text;
  return parent.appendChild(node);
}

function addRow(body, cells, activate) {
  const row = make(body, "tr", { tabindex: 0 });
  const heads = body.parentNode.tHead.rows[0].cells;
  cells.forEach((cell, i) => make(row, "td", { class: heads[i].className }, cell));
  row.onclick = activate;
  row.onkeydown = (event) => event.key === "Enter" && activate();
  return row;
}

function markCurrent(body, row) {
  body.querySelector("[aria-current]")?.removeAttribute("aria-current");
  row?.setAttribute("aria-current", "true");
  if (row && innerWidth > 1000) row.scrollIntoView({ block: "nearest" });
}

// A bay's containers, by stack and tier.
function containersOf(b) {
  return b.stacks.map((stack, s) => stack.map((rank, t) => ({
    rank,
    held: t < b.held[s],
    label: b.labels[s][t],
    number: b.containers?.[s][t] ?? "",
    further: b.further?.[s][t],
    feet: b.lengths?.[s][t],
  })));
}

// The stacks after so many moves, and those moves with their slots.
function replay(b, start, count = Infinity) {
  const stacks = start.map((stack) => [...stack]);
  const made = (b.moves ?? []).slice(0, count).map(([from, to]) => {
    const box = stacks[from].pop();
    return { box, from: [from, stacks[from].length], to: [to, stacks[to].push(box) - 1] };
  });
  return { stacks, made };
}

// For each container of a stack: is it above an earlier one that is due?
function inTheWay(b, stack) {
  let earliest = Infinity;
  return stack.map((box) => {
    earliest = Math.min(earliest, box.rank);
    return !box.held && earliest < box.rank && earliest < b.due;
  });
}

const slotName = (b, [s, t]) => `${b.rows[s]} / ${b.tiers[t]}`;
const markName = (b) => (b.target ? "wrongly placed" : "in the way");

// Tier -1 is the ground's label, and the tier above the top one is the crane's lane.
const left = (s) => SLOT.margin + s * SLOT.width;
const upper = (b, tier) => (b.tiers.length - tier) * SLOT.height;
const place = (b, s, tier) => `translate(${left(s)}px, ${upper(b, tier)}px)`;

// Draw the slots and the containers. Gives the containers, each with its node.
function drawBay(svg, b, withLane) {
  const size = { width: SLOT.width - 5, height: SLOT.height - 5, rx: 3 };
  const [middle, top] = [size.width / 2, withLane ? 0 : SLOT.height - 3];
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 ${top} ${left(b.rows.length)} ${upper(b, -1) + 22 - top}`);
  svg.style.setProperty("--stacks", b.rows.length);
  b.tiers.forEach((name, t) => make(svg, "text", { class: "axis", x: 11, y: upper(b, t) + 30 }, name));
  b.rows.forEach((name, s) => {
    make(svg, "text", { class: "axis", x: left(s) + middle, y: upper(b, -1) + 14 }, name);
    const kind = b.buffers.includes(s) ? "slot buffer" : "slot";
    b.tiers.forEach((_, t) => t < b.heights[s]
      ? make(svg, "rect", { class: kind, x: left(s), y: upper(b, t), ...size })
      : make(svg, "path", { class: "closed", d: `M${left(s) + middle - 8} ${upper(b, t) + 16}l16 16m0-16l-16 16` }));
  });
  return containersOf(b).map((stack) => stack.map((box) => {
    const [sign, , fill, ink] = yard.legend[b.colours[box.rank]];
    const node = make(svg, "g", { class: "box" });
    const write = (text, x, y, most, room, kind = "") => make(node, "text", { class: kind, x, y, fill: ink, "font-size": Math.min(most, (1.62 * room) / text.length) }, text);
    make(node, "title", {}, `${box.number} priority ${box.label}${box.held ? ", held" : ""}`.trim());
    make(node, "rect", { fill, ...size });
    // A container's number is split after its owner's letters, so that the digits can be large.
    const [, owner, digits] = box.number.match(/^([A-Za-z]{4}(?=.))?\s*(.*)$/s);
    if (owner) write(owner, 33, 18, 13, 38);
    if (digits) write(digits, middle, 39, 16.5, 72, "serial");
    if (digits) write(sign, owner ? 66 : middle, 18, 16, owner ? 24 : 50, "priority");
    else write(sign, middle, 32, 20, 64, "priority");
    if (box.further) write(box.further, middle, 57, 13, 76);
    make(node, "path", { class: "mark", d: "M0 0h17L0 17z" });
    if (box.held) make(node, "rect", { class: "hold", y: size.height - 5, width: size.width, height: 5 });
    return { ...box, node };
  }));
}

// Put drawn containers into these stacks, and mark those that must still move. Gives their count.
function arrange(b, stacks) {
  let marked = 0;
  stacks.forEach((stack, s) => {
    const flags = inTheWay(b, stack);
    stack.forEach((box, t) => {
      if (b.target) flags[t] = b.target[s][t] !== box.rank || flags[t - 1] === true;
      marked += flags[t];
      box.node.style.transform = place(b, s, t);
      box.node.classList.toggle("wrong", flags[t]);
    });
  });
  return marked;
}

// The colours and signs in a bay's picture, from the first to leave.
function drawLegend(parent, b) {
  const entry = (kind, sign, words) => {
    const item = make(parent, "span");
    const key = make(item, "span", { class: kind }, sign);
    item.append(` ${words}`);
    return key;
  };
  const places = [...new Set(b.colours)];
  const step = Math.ceil(places.length / MOST_IN_LEGEND);
  parent.replaceChildren();
  places.forEach((at, n) => {
    if (n % step && n < places.length - 1) return;
    const [sign, words, fill, ink] = yard.legend[at];
    const remark = n === 0 ? "leaves first" : n === places.length - 1 ? "leaves last" : "";
    Object.assign(entry("chip", sign, sign === words ? remark : words).style, { background: fill, color: ink });
  });
  entry("corner", "", markName(b));
  if (b.held.some(Boolean)) entry("bar", "", "held");
  if (b.buffers.length) entry("dashes", "", "buffer");
  if (b.heights.some((limit) => limit < b.tiers.length)) entry("", "×", "closed");
}
