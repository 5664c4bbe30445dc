import { kernelPath } from "./module.ts";
import { nativeModule } from "./native.ts";

/**
 * Whether the values are known to hold no NaN and no infinity. Without native/finite.c none are.
 */
export function areKnownFinite(values: Uint8Array | Float32Array | Float64Array): boolean {
  if (kernelPath() === "wasm") return false;
  return (nativeModule() as unknown as { areFinite(values: unknown): boolean }).areFinite(values);
}
