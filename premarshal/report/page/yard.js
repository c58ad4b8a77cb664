// The overview: what the work saves, a picture of each block, the curve, and the list of bays.
const HEAT = ["#eef1f4", "#fde3c8", "#f9b572", "#e87d1e", "#a34700"]; // by the count in a stack

function drawBlocks() {
  const blocks = new Map();
  for (const b of bays) (blocks.get(b.block) ?? blocks.set(b.block, []).get(b.block)).push(b);
  for (const [name, members] of blocks) {
    const block = make($("map"), "div", { class: "block" });
    ["before", "after"].forEach((when, side) => {
      const panel = make(block, "div", { class: when });
      const total = members.reduce((sum, b) => sum + (b.rehandles[side] ?? b.rehandles[0]), 0);
      make(panel, "h3", {}, `${name ? `Block ${name} ${when}` : when}: ${total}`);
      const strip = make(panel, "div", { class: "strip" });
      for (const b of members) drawColumn(strip, b, replay(b, containersOf(b), side ? Infinity : 0).stacks);
    });
  }
}

function drawColumn(strip, b, stacks) {
  const column = make(strip, "div", { class: b.moves?.length ? "column visited" : "column", title: b.name });
  stacks.forEach((stack) => {
    const count = inTheWay(b, stack).filter(Boolean).length;
    const style = { background: HEAT[Math.min(count, HEAT.length - 1)], color: count > 3 ? "#fff" : "" };
    Object.assign(make(column, "span", {}, count || "").style, style);
  });
  make(column, "b", {}, b.name.match(/(\d{1,3})(-\d+ft)?$/)?.[1] ?? b.name.slice(-2));
  column.onclick = () => openBay(b);
}

// A step of 1, 2 or 5 times a power of ten, such that about four reach the top.
function tickStep(top) {
  const power = 10 ** Math.floor(Math.log10(top / 4));
  return [1, 2, 5, 10].find((n) => n * power * 5 >= top) * power;
}

function drawCurve() {
  const [svg, width, height, edge] = [$("curve"), 360, 210, 36];
  const own = [[0, 0]];
  for (const b of bays.filter((b) => b.start)) own.push([b.end, own.at(-1)[1] + b.rehandles[0] - b.rehandles[1]]);
  const [hours, saved] = [own.at(-1)[0] / 3600, Math.max(1, own.at(-1)[1])];
  const x = (h) => edge + (h / hours) * (width - edge - 14);
  const y = (n) => height - edge - (n / saved) * (height - edge - 10);
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  for (let n = 0; n <= saved; n += Math.max(1, tickStep(saved))) {
    make(svg, "path", { class: "grid", d: `M${edge} ${y(n)}H${x(hours)}` });
    make(svg, "text", { x: edge - 6, y: y(n) + 4, "text-anchor": "end" }, n);
  }
  for (let h = 0; h <= hours * 1.02; h += tickStep(hours)) {
    make(svg, "text", { x: x(h), y: height - edge + 16, "text-anchor": "middle" }, +h.toPrecision(6));
  }
  make(svg, "text", { x: x(hours / 2), y: height - 3, "text-anchor": "middle" }, "hours of crane time");
  for (const [kind, points] of [["best", yard.curve ?? []], ["own", own]]) {
    make(svg, "polyline", { class: kind, points: points.map(([t, n]) => `${x(t / 3600)},${y(n)}`).join(" ") });
  }
  $("saving").hidden = false;
  $("key-best").hidden = !yard.curve;
}

// A shift lists the bays that the crane visits. The picture opens the others.
function listBays() {
  const listed = bays.filter((b) => !yard.shift || b.start || b.message);
  for (const b of listed) {
    const [before, after] = b.rehandles;
    const figures = b.moves ? [b.moves.length, b.time || "–", `${before} → ${after}`] : [b.status, "–", before];
    b.row = addRow($("bays"), [b.name, b.start ?? "", ...figures, b.message], () => openBay(b));
    b.row.className = b.status;
  }
  $("remark").textContent = listed.some((b) => b.message) ? "Remark" : "";
  $("filter").oninput = ({ target }) => listed.forEach((b) => {
    b.row.hidden = !`${b.name} ${b.status}`.toLowerCase().includes(target.value.toLowerCase());
  });
}

function drawYard() {
  $("totals").textContent = yard.sentence;
  $("yard-details").textContent = yard.details;
  yard.cautions.forEach((text) => make($("yard-cautions"), "li", {}, text));
  document.body.classList.toggle("shift", yard.shift);
  drawBlocks();
  if (bays.some((b) => b.start)) drawCurve();
  listBays();
  $("overview").hidden = $("home").hidden = false;
  $("home").onclick = openYard;
}

function openYard() {
  pause();
  document.body.classList.add("yard");
  document.title = "Premarshalling plan";
  markCurrent($("bays"), null);
}
