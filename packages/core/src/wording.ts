// What messages, tables and pages share.

/** With commas between the thousands. `Intl` would add some 20 ms to every start. */
export function grouped(digits: string): string {
  return digits.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** Six significant digits, and every digit before the point. */
export function formatNumber(value: number): string {
  return grouped(String(Math.abs(value) >= 1e5 ? Math.round(value) : Number(value.toPrecision(6))));
}

export function counted(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** An input may be read in several passes, and each of them finds the same things to say. */
export function withoutRepeats(say?: (message: string) => void): (message: string) => void {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) say?.(message);
    said.add(message);
  };
}
