// Bundles every static/**/NAME.entry.{js,css} into build/static/, under content-hashed names.
// assets.json maps each "FOLDER/NAME.js" to its bundle, lists the files that the field app keeps offline,
// and holds the icons that templates draw.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { build } from "esbuild";
import { OLDEST } from "./browsers.mjs";
import { iconImports, serverIcons } from "./icons.mjs";
import { inTwoParts } from "./later.mjs";

const OUT = "build/static";
const LOADED_ON_DEMAND = ["geo/map.entry.js", "roads/roads.entry.js"];
const IN_TWO_PARTS = "field/form.entry.js";
const KEPT_OFFLINE = /^(field|geo|roads)\//;
// Chromium then compiles the whole script on another thread, and not each function when the page first calls it.
const COMPILE_AS_IT_ARRIVES = "//# allFunctionsCalledOnLoad\n";
const published = (path) => relative(OUT, path).replaceAll("\\", "/");
const entries = readdirSync("static", { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => /\.entry\.(js|css)$/.test(path));

const bundle = (paths, format, plugins = [], suffix = "") =>
  build({
    entryPoints: paths.map((path) => ({ in: `static/${path}`, out: path.replace(/\.entry\.\w+$/, suffix) })),
    outdir: OUT,
    entryNames: "[dir]/[name]-[hash]",
    assetNames: "media/[name]-[hash]",
    loader: { ".png": "file", ".svg": "file", ".woff2": "file" },
    plugins: [...plugins, iconImports],
    target: Object.entries(OLDEST).map(([browser, version]) => browser + version),
    format,
    banner: { js: `${paths[0] === IN_TWO_PARTS && !suffix ? COMPILE_AS_IT_ARRIVES : ""}"use strict";` },
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
    logOverride: { "direct-eval": "silent" },
  });

const written = new Set();

function write(path, contents) {
  const isText = /\.(js|css|svg)$/.test(path);
  for (const each of isText ? [path, `${path}.gz`, `${path}.br`] : [path]) written.add(resolve(each));
  // Compressing is most of a build. The plain file is written last, so that it vouches for the others.
  if (existsSync(path) && readFileSync(path).equals(contents)) return;
  mkdirSync(dirname(path), { recursive: true });
  if (isText) {
    writeFileSync(`${path}.gz`, gzipSync(contents, { level: 9 }));
    writeFileSync(`${path}.br`, brotliCompressSync(contents));
  }
  writeFileSync(path, contents);
}

// Classic scripts where possible: a browser compiles those, and not modules, as a service worker stores them.
const classic = entries.filter((path) => !LOADED_ON_DEMAND.includes(path));
const results = [
  await bundle(
    classic.filter((path) => path !== IN_TWO_PARTS),
    "iife",
  ),
  ...(await inTwoParts(`static/${IN_TWO_PARTS}`, (plugins, suffix) =>
    bundle([IN_TWO_PARTS], "iife", plugins, suffix),
  )),
  await bundle(
    entries.filter((path) => !classic.includes(path)),
    "esm",
  ),
];
const icons = serverIcons();

for (const icon of readdirSync("static/icons")) {
  write(join(OUT, "icons", icon), readFileSync(join("static/icons", icon)));
}
const [files, offline] = [{}, new Set()];
for (const { outputFiles, metafile } of results) {
  for (const { path, contents } of outputFiles) write(path, contents);
  for (const [path, { entryPoint, imports }] of Object.entries(metafile.outputs)) {
    if (!entryPoint) continue;
    const name = entryPoint.replace(/^static\//, "").replace(".entry.", ".");
    files[name] ??= published(path);
    if (!KEPT_OFFLINE.test(name)) continue;
    for (const file of [path, ...imports.map((media) => media.path)]) {
      if (file in metafile.outputs) offline.add(published(file));
    }
  }
}
write(
  join(OUT, "assets.json"),
  Buffer.from(JSON.stringify({ files, offline: [...offline], icons }, null, 1)),
);
for (const each of readdirSync(OUT, { recursive: true, withFileTypes: true })) {
  const path = resolve(each.parentPath, each.name);
  if (each.isFile() && !written.has(path)) rmSync(path);
}
