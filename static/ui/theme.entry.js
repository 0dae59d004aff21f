// Day or night. The device's preference holds until someone taps the toggle.
const KEY = "theme";
const toggle = document.querySelector("[data-theme-toggle]");

/** @param {string} theme */
function show(theme) {
  document.documentElement.dataset.theme = theme;
  toggle?.setAttribute("aria-pressed", String(theme === "night"));
}

function chosen() {
  try {
    return localStorage.getItem(KEY);
  } catch {
    return null; // Storage is blocked.
  }
}

show(chosen() ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "night" : "day"));
toggle?.addEventListener("click", () => {
  const theme = document.documentElement.dataset.theme === "night" ? "day" : "night";
  show(theme);
  localStorage.setItem(KEY, theme);
});
