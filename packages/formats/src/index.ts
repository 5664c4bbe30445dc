export { npyHeader } from "./arrays/npy-header.ts";
export { LAYOUT_OPTIONS, type ReadOptions } from "./base/options.ts";
export { type ArrayData, type ArrayOptions, arrayDataset } from "./input/memory.ts";
export { openDataset } from "./input/open.ts";
export type { Source } from "./input/source.ts";
export { checkOutputPath, writeAtomically } from "./output/atomic.ts";
export * from "./output/lazy.ts";
export { idList, openSelection, savedSelection } from "./selections/open.ts";
