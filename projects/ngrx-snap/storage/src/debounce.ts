const MAX_WAIT = 2000;

/** Calls back once pokes have paused for `delay`, and under constant poking every 2 s or `delay`, if longer. */
export class Debounce {
  private timer?: ReturnType<typeof setTimeout>;
  private firstAt = 0;
  private lastAt = 0;

  /** `outside` runs a function where its timers do not hold up the application. */
  constructor(
    private readonly delay: number,
    private readonly callback: () => void,
    private readonly outside: (fn: () => void) => void,
  ) {}

  /** Leaves a running timer alone, since setting one costs more than a patch does. */
  poke(now: number): void {
    this.lastAt = now;
    if (this.timer !== undefined) return;
    this.firstAt = now;
    this.sleep(this.delay);
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private sleep(time: number): void {
    this.outside(() => (this.timer = setTimeout(() => this.wake(), time)));
  }

  private wake(): void {
    const due = Math.min(this.lastAt + this.delay, this.firstAt + Math.max(MAX_WAIT, this.delay));
    const left = due - Date.now();
    // More than a whole delay is left only if the clock was set back.
    if (left > 0 && left <= this.delay && this.lastAt > this.firstAt) return this.sleep(left);
    this.timer = undefined;
    this.callback();
  }
}
