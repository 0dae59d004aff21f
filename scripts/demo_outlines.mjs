// Rewrites the demo regions' outlines from us-atlas, which holds the US Census Bureau's county boundaries.
import { readFileSync, writeFileSync } from "node:fs";
import { merge } from "topojson-client";

const read = (path) => JSON.parse(readFileSync(path, "utf8"));
const atlas = read("node_modules/us-atlas/counties-10m.json");
const outlines = {};
for (const [slug, region] of Object.entries(read("ems_field/demo/data/regions.json"))) {
  const counties = atlas.objects.counties.geometries.filter(({ id }) => region.county_fips.includes(id));
  if (counties.length !== region.county_fips.length) throw new Error(`${slug} has an unknown FIPS code`);
  outlines[slug] = merge(atlas, counties);
}
const rounded = (_, value) => (typeof value === "number" ? Number(value.toFixed(3)) : value);
writeFileSync("ems_field/demo/data/outlines.json", `${JSON.stringify(outlines, rounded)}\n`);
