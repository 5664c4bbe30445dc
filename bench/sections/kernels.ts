import { randomStream } from "@greedi/core";
import { Arena, QuantizedRows, screen, Vectors } from "@greedi/kernels";
import { baseline, PYTHON, printHeader, printRow, timed } from "../measure.ts";

const ROWS = 1920;
const WIDTH = 768;

function screenRate(): number {
  const arena = new Arena();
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

/** One core, the best of ten. */
export async function kernels(): Promise<void> {
  printHeader(`${ROWS} × ${ROWS} × ${WIDTH}`, "Gop/s");
  printRow("greedi, 16 bits", (screenRate() / 1e9).toFixed(0));
  for (const type of ["float32", "float64"]) {
    const command = [PYTHON, baseline("blas.py"), `${ROWS}`, `${WIDTH}`, type];
    const { output } = await timed<number>(command, { OPENBLAS_NUM_THREADS: "1" });
    printRow(`OpenBLAS, ${type}`, (output / 1e9).toFixed(0));
  }
}
