export type Timer = ReturnType<typeof setTimeout>;

/** Timers fire at once for any longer delay, such as `Infinity`. */
export const MAX_DELAY = 0x7fffffff;

export function startTimer(callback: () => void, delay: number): Timer {
  return setTimeout(callback, Math.min(delay, MAX_DELAY));
}
