// Bundles every static/**/NAME.entry.{js,css} into build/static/, under content-hashed names.
// assets.json maps each "FOLDER/NAME.js" to its bundle and the chunks it needs before it can run.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { build } from "esbuild";

const OUT = "build/static";
const published = (path) => relative(OUT, path).replaceAll("\\", "/");
const entries = readdirSync("static", { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => /\.entry\.(js|css)$/.test(path));

const common = {
  outdir: OUT,
  bundle: true,
  minify: true,
  target: ["safari15.4", "chrome100", "firefox100"],
  write: false,
};

const { outputFiles, metafile } = await build({
  ...common,
  entryPoints: entries.map((path) => ({ in: `static/${path}`, out: path.replace(/\.entry\.\w+$/, "") })),
  entryNames: "[dir]/[name]-[hash]",
  chunkNames: "chunks/[name]-[hash]",
  assetNames: "images/[name]-[hash]",
  loader: { ".png": "file", ".svg": "file" },
  splitting: true,
  format: "esm",
  metafile: true,
  logOverride: { "direct-eval": "silent" },
});

function write(path, contents) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
  if (/\.(js|css|svg)$/.test(path)) {
    writeFileSync(`${path}.gz`, gzipSync(contents, { level: 9 }));
    writeFileSync(`${path}.br`, brotliCompressSync(contents));
  }
}

function staticImports(path) {
  return metafile.outputs[path].imports
    .filter(({ kind }) => kind === "import-statement")
    .flatMap((chunk) => [chunk.path, ...staticImports(chunk.path)]);
}

rmSync(OUT, { recursive: true, force: true });
for (const { path, contents } of outputFiles) write(path, contents);
for (const icon of readdirSync("static/icons")) {
  write(join(OUT, "icons", icon), readFileSync(join("static/icons", icon)));
}

const assets = {};
for (const [path, { entryPoint }] of Object.entries(metafile.outputs)) {
  if (!entryPoint?.includes(".entry.")) continue;
  const name = entryPoint.replace(/^static\//, "").replace(".entry.", ".");
  assets[name] = { file: published(path), imports: [...new Set(staticImports(path))].map(published) };
}

// A service worker is a classic script. Its `imports` are the files that the field app may ever load.
const worker = await build({
  ...common,
  entryPoints: ["static/field/worker.js"],
  entryNames: "field/[name]-[hash]",
});
const [{ path: workerPath, contents }] = worker.outputFiles;
write(workerPath, contents);
const offline = new Set();
function keepOffline(path) {
  if (offline.has(path) || !(path in metafile.outputs)) return;
  offline.add(path);
  for (const imported of metafile.outputs[path].imports) keepOffline(imported.path);
}
for (const [name, { file }] of Object.entries(assets)) {
  if (/^(field|geo|ui)\//.test(name)) keepOffline(`${OUT}/${file}`);
}
assets["field/worker.js"] = { file: published(workerPath), imports: [...offline].map(published) };
writeFileSync(join(OUT, "assets.json"), JSON.stringify(assets, null, 1));
