export type Timer = ReturnType<typeof setTimeout>;

/** `setTimeout`, except that a delay past 32 bits, such as `Infinity`, does not fire at once. */
export function startTimer(callback: () => void, delay: number): Timer {
  return setTimeout(callback, Math.min(delay, 2 ** 31 - 1));
}
