const NUMBERS = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 6 });
const WHOLE_NUMBERS = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });

/** Six significant digits, and every digit before the point. */
export function formatNumber(value: number): string {
  return (Math.abs(value) >= 1e5 ? WHOLE_NUMBERS : NUMBERS).format(value);
}

export function counted(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function formatTime(milliseconds: number): string {
  return new Date(milliseconds).toISOString().slice(0, 19).replace("T", " ");
}
