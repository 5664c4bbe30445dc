import { npyHeader } from "@greedi/formats";

/** Rows as a .npy file of 32-bit floats. */
export function npyBytes(rows: number[][]): Buffer {
  const values = new Uint8Array(Float32Array.from(rows.flat()).buffer);
  return Buffer.concat([npyHeader("f32", [rows.length, rows[0].length]), values]);
}

export function fvecsBytes(rows: number[][]): Buffer {
  const width = new Uint8Array(Int32Array.of(rows[0].length).buffer);
  return Buffer.concat(
    rows.flatMap((row) => [width, new Uint8Array(Float32Array.from(row).buffer)]),
  );
}

/** Rows of numbers that a 32-bit float and a short decimal both hold exactly. */
export function randomRows(random: () => number, count: number, width: number): number[][] {
  const value = (): number => Math.floor(random() * 4096) / 64;
  return Array.from({ length: count }, () => Array.from({ length: width }, value));
}
