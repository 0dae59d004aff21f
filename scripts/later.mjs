// Splits a classic script in two: what its first screen needs, and one later script for every `import()` in it.
// esbuild splits only modules, which start more slowly and whose failed fetch cannot be tried again.
// The two scripts meet in `self.parts`, so that a module that both use exists once.
import { basename, relative, resolve } from "node:path";

const named = (path) => relative(".", path).replaceAll("\\", "/");
const quoted = JSON.stringify;

/** Every module reached from `start` by the imports that `follows` accepts. */
function reached(inputs, start, follows) {
  const found = new Set(start);
  for (const path of found) {
    for (const each of inputs[path].imports) if (!each.external && follows(each)) found.add(each.path);
  }
  return found;
}

/** Replaces each import for which `standIn` gives source. */
const replacing = (standIn) => ({
  name: "parts",
  setup(build) {
    build.onResolve({ filter: /./ }, async ({ path, kind, resolveDir, pluginData, namespace }) => {
      if (pluginData || namespace === "part" || kind === "entry-point") return undefined;
      const target = named((await build.resolve(path, { kind, resolveDir, pluginData: true })).path);
      const contents = standIn(target, kind);
      return contents ? { path: target, namespace: "part", pluginData: contents } : undefined;
    });
    build.onLoad({ filter: /./, namespace: "part" }, ({ pluginData }) => ({
      contents: pluginData,
      resolveDir: ".",
    }));
  },
});

/** Makes the file `entry` hold `contents`. */
const rewriting = (entry, contents) => ({
  name: "entry",
  setup: (build) =>
    build.onLoad({ filter: /\.entry\.js$/, namespace: "file" }, ({ path, suffix }) =>
      named(path) === entry && !suffix ? { contents } : undefined,
    ),
});

const exposing = (paths, value) =>
  paths
    .map((path, n) => `import * as part${n} from ${quoted(resolve(path))};${value(path, `part${n}`)};`)
    .join("");

/** `bundle(plugins, suffix)` builds `entry`, with a suffix to its name. Resolves to the two results. */
export async function inTwoParts(entry, bundle) {
  const { inputs } = (await bundle([])).metafile;
  const isEager = ({ kind }) => kind !== "dynamic-import";
  const first = reached(inputs, [entry], isEager);
  const all = [...reached(inputs, [entry], () => true)];
  const importsOf = (paths) => paths.flatMap((path) => inputs[path].imports.filter((each) => !each.external));
  const unique = (imports) => [...new Set(imports.map(({ path }) => path))];
  const wanted = unique(importsOf([...first]).filter(({ path }) => !first.has(path)));
  const isShared = (path) => first.has(path) && path.endsWith("js");
  const shared = unique(importsOf(all.filter((path) => !first.has(path)))).filter(isShared);
  const key = (path) => all.indexOf(path);

  const later = await bundle(
    [
      // Each part runs only when it is first asked for.
      rewriting(
        entry,
        wanted.map((path) => `self.parts[${key(path)}] = () => import(${quoted(resolve(path))});`).join(""),
      ),
      replacing((path) => isShared(path) && `module.exports = self.parts[${key(path)}]`),
    ],
    "-later",
  );
  const address = basename(Object.keys(later.metafile.outputs).find((path) => path.endsWith(".js")));
  const loading = `import { loadScript } from "./static/field/later.js";`;
  const now = await bundle([
    rewriting(
      entry,
      `import ${quoted(`${resolve(entry)}?itself`)};self.parts = {};` +
        exposing(shared, (path, part) => `self.parts[${key(path)}] = ${part}`),
    ),
    replacing(
      (path) =>
        wanted.includes(path) &&
        // A module that exports `then` is awaited in its turn.
        `${loading}export const then = (done, failed) =>
          loadScript(${quoted(address)}).then(() => self.parts[${key(path)}]()).then(done, failed)`,
    ),
  ]);
  return [now, later];
}
