import { randomStream } from "@greedi/core";
import {
  Arena,
  KERNEL_PATHS,
  type KernelPath,
  kernelModule,
  obstacleTo,
  QuantizedRows,
  screen,
  Vectors,
} from "@greedi/kernels";
import {
  baseline,
  cost,
  embeddings,
  PYTHON,
  printHeader,
  printRow,
  race,
  select,
  timed,
} from "../measure.ts";

const ROWS = 1920;
const WIDTH = 768;

function screenRate(path: KernelPath): number {
  const arena = new Arena(kernelModule(path));
  const random = randomStream(0, "bench");
  const quantization = { center: arena.point(WIDTH), lengthScale: 1, zeroPenalty: 0 };
  const [candidates, rows] = [0, 1].map(() => {
    const values = new Float32Array(ROWS * WIDTH).map(() => random() - 0.5);
    return QuantizedRows.of(arena, new Vectors(arena, values, WIDTH, {}), quantization);
  });
  const out = { address: arena.reserve(4 * ROWS * ROWS), stride: ROWS };
  const times = Array.from({ length: 10 }, () => {
    const began = performance.now();
    screen(arena, candidates, rows, "squared", out);
    return (performance.now() - began) / 1000;
  });
  return (2 * ROWS * ROWS * WIDTH) / Math.min(...times);
}

/** The product on one core, the best of ten. Then a whole job on each path, the median of three. */
export async function kernels(): Promise<void> {
  printHeader(`${ROWS} × ${ROWS} × ${WIDTH}`, "Gop/s");
  for (const path of KERNEL_PATHS) {
    printRow(`greedi, 16 bits, ${path}`, obstacleTo(path) ?? (screenRate(path) / 1e9).toFixed(0));
  }
  for (const type of ["float32", "float64"]) {
    const command = [PYTHON, baseline("blas.py"), `${ROWS}`, `${WIDTH}`, type];
    const { output } = await timed<number>(command, { OPENBLAS_NUM_THREADS: "1" });
    printRow(`OpenBLAS, ${type}`, (output / 1e9).toFixed(0));
  }

  const input = await embeddings(100_000);
  const paths = KERNEL_PATHS.filter((path) => !obstacleTo(path));
  const jobs = paths.map((path) => () => select(input, "-k 100", { GREEDI_KERNEL: path }));
  printHeader("100,000 × 128, k = 100", "Time", "Memory", "Loss");
  for (const [place, run] of (await race(jobs, 3)).entries()) {
    printRow(paths[place], ...cost(run), run.output.loss);
  }
}
