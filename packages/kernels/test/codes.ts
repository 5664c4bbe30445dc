/** What a screened code stands for: 1,024 even steps in each power of two, from 2 on. */
export function decodeDistance(code: number): number {
  const steps = code + 2 ** 15;
  return 2 ** (1 + Math.floor(steps / 1024)) * (1 + (steps % 1024) / 1024);
}
