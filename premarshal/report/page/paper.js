// The work order on paper: a page for each bay that has moves.
const MOVES_A_PAGE = 20; // more are printed smaller

function typeset() {
  if ($("paper").children.length) return;
  const worked = bays.filter((b) => b.moves?.length);
  worked.forEach((b, n) => typesetBay(b, `bay ${n + 1} of ${worked.length}`));
  if (!worked.length) make($("paper"), "p", {}, yard.sentence);
}

function typesetBay(b, position) {
  const page = make($("paper"), "section", { class: b.moves.length > MOVES_A_PAGE ? "long" : "" });
  make(page, "p", { class: "origin" }, `${b.source ? `From ${b.source}; order` : "Order"} made ${yard.made}; ${position}`);
  make(page, "h1", {}, `Bay ${b.name}`);
  const start = b.start ? ` The set-up starts ${b.start} into the shift.` : "";
  for (const text of [b.sentence + start, ...b.remarks, ...b.cautions]) make(page, "p", {}, text);
  const pictures = make(page, "div", { class: b.rows.length > 8 ? "pictures wide" : "pictures" });
  for (const [caption, count] of [["Before", 0], ["After", Infinity]]) {
    const figure = make(pictures, "figure");
    make(figure, "figcaption", {}, caption);
    arrange(b, replay(b, drawBay(make(figure, "svg", { class: "bay" }), b, false), count).stacks);
  }
  drawLegend(make(page, "p", { class: "legend" }), b);
  const made = replay(b, containersOf(b)).made;
  const columns = [
    ["Step", (m, i) => i + 1],
    b.containers && ["Container", (m) => m.box.number],
    b.lengths && ["Length", (m) => `${m.box.feet} ft`],
    ["Priority", (m) => m.box.label],
    ["From row / tier", (m) => slotName(b, m.from)],
    ["To row / tier", (m) => slotName(b, m.to)],
    [b.start ? "Done by" : "Seconds", (m, i) => b.clocks[i] ?? b.seconds[i]],
    ["Done", () => "☐"],
  ].filter(Boolean);
  const table = make(page, "table");
  const head = make(make(table, "thead"), "tr");
  const body = make(table, "tbody");
  for (const [name] of columns) make(head, "th", {}, name);
  made.forEach((m, i) => {
    const row = make(body, "tr");
    for (const [, cell] of columns) make(row, "td", {}, cell(m, i));
  });
}
