import { getSystemErrorMap } from "node:util";
import { formatNumber, GreediError, InputError } from "@greedi/core";

export { counted, formatNumber as figure } from "@greedi/core";

export function refusal(place: string, cause: string): InputError {
  return new InputError(`${place}: ${cause}`);
}

/** A library's or the system's failure as a refusal. Our own errors pass through. */
export function explained(error: unknown, place: string, context: string): GreediError {
  return error instanceof GreediError ? error : refusal(place, `${context} (${causeOf(error)})`);
}

export function causeOf(error: unknown): string {
  const { errno, syscall, message } = error as NodeJS.ErrnoException;
  return (syscall && errno && getSystemErrorMap().get(errno)?.[1]) || printable(message);
}

/** A file's text must not break the line or steer the terminal. */
export function printable(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

export function quoted(text: string): string {
  return `"${printable(text.length > 40 ? `${text.slice(0, 40)}…` : text)}"`;
}

export function listed(names: string[], most = 12): string {
  if (names.length <= most) return names.join(", ");
  const first = names.slice(0, most - 2).join(", ");
  return `${first}, …, ${names.at(-1)} (${formatNumber(names.length)} in all)`;
}
