// Numbers the lines of a draft's text, keeps its box as tall as it is, and leads from an error to its line.

const SPARE_LINES = 2;
const box = document.querySelector("textarea.policy-source");

if (box instanceof HTMLTextAreaElement) {
  const [frame, numbers] = [document.createElement("div"), document.createElement("pre")];
  frame.className = "policy-numbered";
  numbers.setAttribute("aria-hidden", "true");
  box.replaceWith(frame);
  frame.append(numbers, box);

  const fit = () => {
    const lines = box.value.split("\n");
    box.rows = lines.length + SPARE_LINES;
    numbers.textContent = lines.map((_, index) => index + 1).join("\n");
  };
  box.addEventListener("input", fit);
  fit();

  for (const link of document.querySelectorAll("a[href='#id_source']")) {
    const line = Number(link.getAttribute("data-line"));
    if (!line) continue;
    link.addEventListener("click", (event) => {
      event.preventDefault();
      const lines = box.value.split("\n");
      const start = lines.slice(0, line - 1).reduce((length, text) => length + text.length + 1, 0);
      box.focus({ preventScroll: true });
      box.setSelectionRange(start, start + (lines[line - 1] ?? "").length);
      const { top, height } = box.getBoundingClientRect();
      scrollBy(0, top + (height * line) / box.rows - innerHeight / 2);
    });
  }
}
