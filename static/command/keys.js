// J and K move between requests. Any other key works the [data-key] control of the focused request, or the page's.
document.addEventListener("keydown", (event) => {
  const { target } = event;
  if (!(target instanceof HTMLElement) || event.ctrlKey || event.metaKey || event.altKey || event.repeat)
    return;
  const current = target.closest("article");
  if (event.key === "Escape") return current?.focus();
  const key = event.key.toLowerCase();
  if (target.matches("input, select, textarea") || !/^[a-z]$/.test(key)) return;

  if (key === "j" || key === "k") {
    const cards = [...document.querySelectorAll("article")];
    const next = current ? cards.indexOf(current) + (key === "j" ? 1 : -1) : 0;
    return cards[next]?.focus();
  }
  const selector = `[data-key="${key}"]`;
  const control = current?.querySelector(selector) ?? document.querySelector(`#tools ${selector}`);
  if (!(control instanceof HTMLElement)) return;
  event.preventDefault();
  if (control instanceof HTMLInputElement) control.focus();
  else control.click();
});
