// A file, with progress, a time limit and typed errors. The postal codes are GeoNames' (CC BY 4.0).
import { InputError, select } from "greedi";

const path = process.argv[2] ?? "node_modules/vega-datasets/data/zipcodes.csv";

try {
  const { selected, loss } = await select(path, {
    k: 5,
    columns: ["latitude", "longitude"],
    idColumn: "zip_code",
    metric: "haversine",
    signal: AbortSignal.timeout(120_000),
    onProgress: ({ stage, done, total }) => done === total && console.error(`${stage}: done`),
  });
  for (const { id, clusterSize } of selected)
    console.log(`${id} serves ${clusterSize} postal codes`);
  console.log(`mean distance: ${loss?.toFixed(0)} km`);
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`Mend the input: ${error.message}`);
  process.exitCode = 2;
}
