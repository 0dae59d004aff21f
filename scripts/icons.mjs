// Takes from Tabler only the icons that our templates, Python and scripts name.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const FOLDER = "node_modules/@tabler/icons/icons/outline";
const NAMED = /(?:\{% icon |\bicon\()["']([a-z\d-]+)["']/g;
const BETWEEN_PLAIN_PATHS = /(?<=<path d="[^"]*)" \/><path d="(?=M[^"]*" \/>)/g;

/**
 * The shapes inside an icon's file, less the invisible square that each begins with.
 * Paths are joined, since a browser styles, lays out and paints each element by itself.
 */
const drawing = (path) =>
  readFileSync(path, "utf8")
    .match(/<(?!svg|\/|path stroke="none" d="M0 0h24)[^>]+>/g)
    .join("")
    .replace(BETWEEN_PLAIN_PATHS, "");

/** Makes an imported icon its drawing. */
export const iconImports = {
  name: "icons",
  setup: (build) =>
    build.onLoad({ filter: /@tabler.icons.*\.svg$/ }, ({ path }) => ({
      contents: drawing(path),
      loader: "text",
    })),
};

/** The drawing of each icon that the server may be asked for, by name. */
export function serverIcons() {
  const sources = ["templates", "ems_field"]
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((path) => join(folder, path)))
    .filter((path) => /\.(html|py)$/.test(path));
  const icons = {};
  for (const source of sources) {
    for (const [, name] of readFileSync(source, "utf8").matchAll(NAMED)) {
      const path = join(FOLDER, `${name}.svg`);
      if (!existsSync(path)) throw new Error(`${source}: Tabler has no icon named "${name}".`);
      icons[name] ??= drawing(path);
    }
  }
  return icons;
}
