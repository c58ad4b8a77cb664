// Open on the yard, or on the only bay.
const MANY_BAYS = 60; // their printed pages are made only when they are needed

addEventListener("beforeprint", typeset);
matchMedia("print").addEventListener("change", typeset);
if (bays.filter((b) => b.moves?.length).length <= MANY_BAYS) typeset();
if (bays.length === 1 && !yard.shift) {
  openBay(bays[0]);
} else {
  drawYard();
  openYard();
}
