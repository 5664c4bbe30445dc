import { UsageError } from "@greedi/core";
import { KernelChoiceError, kernelPath } from "@greedi/kernels";

/** Refuses a `GREEDI_KERNEL` that cannot be had, before any work depends on it. */
export function checkKernelChoice(): void {
  try {
    kernelPath();
  } catch (error) {
    throw error instanceof KernelChoiceError ? new UsageError(error.message) : error;
  }
}
