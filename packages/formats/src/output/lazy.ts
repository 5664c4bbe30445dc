// Most runs write no file, so the writers are loaded only when one of these is called.
import type * as assignments from "./assignments.ts";
import type * as chosen from "./chosen.ts";
import type * as selection from "./selection.ts";

export const checkSelectionPath: typeof selection.checkSelectionPath = async (...all) =>
  (await import("./selection.ts")).checkSelectionPath(...all);

export const writeSelection: typeof selection.writeSelection = async (...all) =>
  (await import("./selection.ts")).writeSelection(...all);

export const checkAssignmentsPath: typeof assignments.checkAssignmentsPath = async (...all) =>
  (await import("./assignments.ts")).checkAssignmentsPath(...all);

export const writeAssignments: typeof assignments.writeAssignments = async (...all) =>
  (await import("./assignments.ts")).writeAssignments(...all);

export const chosenRows: typeof chosen.chosenRows = async (...all) =>
  (await import("./chosen.ts")).chosenRows(...all);
