// One bay on the screen: its picture, its moves, and the controls that replay them.
const STEP_MS = 900;
let bay, moves, boxes, step, timer = null;

function show(count) {
  const before = step;
  step = Math.max(0, Math.min(moves.length, count));
  const move = moves[step - 1];
  const marked = arrange(bay, replay(bay, boxes, step).stacks);
  boxes.flat().forEach((box) => box.node.classList.toggle("moved", box === move?.box));
  document.getAnimations().forEach((animation) => animation.cancel());
  if (step === before + 1 && !matchMedia("(prefers-reduced-motion)").matches) {
    const lane = bay.tiers.length;
    const path = [move.from, [move.from[0], lane], [move.to[0], lane], move.to];
    move.box.node.animate(path.map((at) => ({ transform: place(bay, ...at) })), STEP_MS * 0.7);
  }
  const slot = ([s, t]) => `row ${bay.rows[s]}, tier ${bay.tiers[t]}`;
  const name = move && (move.box.number || `priority ${move.box.label}`);
  const action = move ? `Move ${step}: ${name} from ${slot(move.from)} to ${slot(move.to)}, ${bay.seconds[step - 1]} s.` : "Start.";
  $("caption").textContent = `${action} ${marked} ${markName(bay)}.`;
  $("scrub").value = step;
  $("position").textContent = `${step} / ${moves.length}`;
  markCurrent($("moves"), $("moves").children[step - 1]);
  if (move) $("stage").scrollLeft = (($("stage").scrollWidth - $("stage").clientWidth) * move.to[0]) / (bay.rows.length - 1);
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

function openBay(b) {
  bay = b;
  document.body.classList.remove("yard");
  scrollTo(0, 0);
  document.title = `${bay.name}: premarshalling plan`;
  $("name").textContent = bay.name;
  $("facts").textContent = bay.sentence;
  $("details").textContent = bay.details;
  for (const kind of ["remarks", "cautions", "notes"]) {
    $(kind).replaceChildren();
    bay[kind].forEach((text) => make($(kind), "li", {}, text));
  }
  $("reading").hidden = !bay.notes.length;
  $("what").textContent = bay.containers ? "Container" : "Priority";
  $("when").textContent = bay.start ? "Done by" : "Seconds";
  drawLegend($("legend"), bay);
  boxes = drawBay($("bay"), bay, true);
  moves = replay(bay, boxes).made;
  $("moves").replaceChildren();
  moves.forEach(({ box, from, to }, i) => {
    const cells = [i + 1, box.number || box.label, slotName(bay, from), slotName(bay, to), bay.clocks[i] ?? bay.seconds[i]];
    addRow($("moves"), cells, () => go(i + 1));
  });
  $("scrub").max = moves.length;
  for (const control of $("controls").children) control.disabled = !moves.length;
  markCurrent($("bays"), bay.row);
  go(0);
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
  if (document.body.matches(".yard") || !keys[event.key] || ownKey || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  actions[keys[event.key]]();
});
