// Fails on a web API, built-in or CSS feature that one of the oldest supported browsers lacks, by MDN's data.
// esbuild rewrites newer syntax but not these. Give a folder to check it in place of static/.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import data from "@mdn/browser-compat-data" with { type: "json" };
import ts from "typescript";
import { OLDEST } from "./browsers.mjs";

// Features that the app works without. A name covers everything under it.
const OPTIONAL = {
  "api.WakeLock": "reached only through navigator.wakeLock?.",
  "api.WakeLockSentinel": "reached only through navigator.wakeLock?.",
  "api.Notification": "push.js first looks for PushManager",
  "api.PushManager": "push.js first looks for it",
  "api.PushSubscription": "reached only through PushManager",
  "api.PushSubscriptionOptions": "reached only through PushManager",
  "api.ServiceWorkerRegistration.pushManager": "push.js first looks for PushManager",
  ...Object.fromEntries(
    [
      "accent-color",
      "content-visibility",
      "cursor",
      "font-size-adjust",
      "overflow-anchor",
      "overscroll-behavior",
      "overscroll-behavior-x",
      "overscroll-behavior-y",
      "print-color-adjust",
      "forced-color-adjust",
      "resize",
      "scrollbar-color",
      "scrollbar-gutter",
      "scrollbar-width",
      "text-wrap",
    ].map((name) => [`css.properties.${name}`, "cosmetic"]),
  ),
};
const ALSO_ON = { safari: ["safari_ios"], chrome: ["chrome_android"], firefox: [] };
// Where MDN files the members of an interface that TypeScript names otherwise.
const FILED_UNDER = { ReadonlyArray: "Array", ReadonlySet: "Set", ReadonlyMap: "Map" };

const isAfter = (version, oldest) =>
  version.replace("≤", "").localeCompare(oldest, "en", { numeric: true }) > 0;
const entryAt = (path) => path.split(".").reduce((node, key) => node?.[key], data)?.__compat;

/** esbuild adds the prefixes that CSS needs, so a prefixed form counts there. */
function lacking(path) {
  if (Object.keys(OPTIONAL).some((name) => `${path}.`.startsWith(`${name}.`))) return [];
  const { support } = entryAt(path);
  const works = (oldest) => (one) =>
    one.version_added &&
    !one.flags &&
    (path.startsWith("css.") || !(one.prefix || one.alternative_name)) &&
    !isAfter(one.version_added, oldest) &&
    (!one.version_removed || isAfter(one.version_removed, oldest));
  return Object.entries(OLDEST).flatMap(([family, oldest]) =>
    [family, ...ALSO_ON[family]]
      .filter((browser) => ![support[browser]].flat().some(works(oldest)))
      .map((browser) => `${browser} ${oldest}`),
  );
}

/** The names under which MDN may know what `node` refers to. */
function namesOf(node, checker, program) {
  const declaration = checker.getSymbolAtLocation(node)?.declarations?.[0];
  if (!declaration || !program.isSourceFileDefaultLibrary(declaration.getSourceFile())) return [];
  const name = node.text;
  const access = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node && node.parent;
  if (!access || ts.isSourceFile(declaration.parent) || ts.isVariableDeclaration(declaration)) {
    const inIntl = access ? [`javascript.builtins.${access.expression.getText()}.${name}`] : [];
    return [...inIntl, `api.${name}`, `api.Window.${name}`, `javascript.builtins.${name}`];
  }
  if (ts.isTypeLiteralNode(declaration.parent))
    return [`api.${declaration.parent.parent.name?.text}.${name}_static`];
  // A mixin's members are filed under the interfaces that include it.
  const receiver = checker.getTypeAtLocation(access.expression).getNonNullableType().symbol?.name;
  const owners = [declaration.parent.name?.text, receiver, access.expression.getText(), "Element"];
  return owners
    .map((owner) => FILED_UNDER[owner] ?? owner?.replace(/Constructor$/, ""))
    .flatMap((owner) => [`api.${owner}.${name}`, `javascript.builtins.${owner}.${name}`]);
}

/** `thing?.member` and `thing?.()` do nothing where `thing` is missing. */
function isGuarded(node) {
  const use = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node ? node.parent : node;
  return use !== node && use.parent.questionDotToken && use.parent.expression === use;
}

function* usesInScripts(paths) {
  const options = { allowJs: true, noEmit: true, types: [], moduleResolution: "bundler", module: "esnext" };
  const wanted = { ...options, strict: true, target: "esnext", lib: ["esnext", "dom", "dom.iterable"] };
  const program = ts.createProgram(paths, ts.convertCompilerOptionsFromJson(wanted, ".").options);
  const checker = program.getTypeChecker();
  for (const path of paths) {
    const source = program.getSourceFile(path);
    const nodes = [source];
    for (const node of nodes) {
      node.forEachChild((child) => void nodes.push(child));
      if (!ts.isIdentifier(node) || isGuarded(node)) continue;
      const line = source.getLineAndCharacterOfPosition(node.getStart()).line + 1;
      yield { path, line, names: namesOf(node, checker, program) };
    }
  }
}

const IN_STYLES = [
  [/(?:^|[{;])\s*([a-z][a-z-]*):\s/g, (name) => [`css.properties.${name}`]],
  [/@([a-z-]+)/g, (name) => [`css.at-rules.${name}`]],
  [/:([a-z][a-z-]*)/g, (name) => [`css.selectors.${name}`]],
  [/[\s(]([a-z][a-z-]*)\(/g, (name) => [`css.types.${name}`, `css.types.color.${name}`]],
  [/\d(cq)(?:w|h|i|b|min|max)\b/g, () => ["css.types.length.container_query_length_units"]],
  [/\b(subgrid)\b/g, () => ["css.properties.grid-template-columns.subgrid"]],
];

function* usesInStyles(paths) {
  for (const path of paths) {
    const code = readFileSync(path, "utf8").replace(/\/\*.*?\*\//gs, (words) => words.replace(/.+/g, ""));
    for (const [index, text] of code.split("\n").entries())
      for (const [pattern, names] of IN_STYLES)
        for (const [, name] of text.matchAll(pattern)) yield { path, line: index + 1, names: names(name) };
  }
}

const folder = process.argv[2] ?? "static";
const files = readdirSync(folder, { recursive: true }).map((path) => join(folder, path));
const endingIn = (suffix) => files.filter((path) => path.endsWith(suffix));
const faults = [];
for (const { path, line, names } of [...usesInScripts(endingIn(".js")), ...usesInStyles(endingIn(".css"))]) {
  const known = names.find(entryAt);
  const browsers = known ? lacking(known) : [];
  if (browsers.length) faults.push(`${path}:${line}: ${known} is not in ${browsers.join(", ")}`);
}
const manual = readFileSync("docs/devices.md", "utf8").toLowerCase();
for (const [family, oldest] of Object.entries(OLDEST))
  if (!manual.includes(`${family} ${oldest}`)) faults.push(`docs/devices.md must name ${family} ${oldest}`);
for (const fault of faults) console.error(fault);
process.exitCode = faults.length ? 1 : 0;
