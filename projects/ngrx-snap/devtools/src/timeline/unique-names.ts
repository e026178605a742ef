/** Hands out `books`, `books-1`, `books-2` and so on, always the first that is free. */
export class UniqueNames {
  private readonly taken = new Map<string, { readonly wanted: string; readonly suffix: number }>();
  /** Where the search starts, so that a thousand instances do not take a million steps. */
  private readonly firstCandidate = new Map<string, number>();

  take(wanted: string): string {
    for (let suffix = this.firstCandidate.get(wanted) ?? 0; ; suffix++) {
      const name = suffix ? `${wanted}-${suffix}` : wanted;
      if (this.taken.has(name)) continue;

      this.taken.set(name, { wanted, suffix });
      if (suffix) this.firstCandidate.set(wanted, suffix + 1);
      return name;
    }
  }

  release(name: string): void {
    const { wanted, suffix } = this.taken.get(name) ?? { wanted: name, suffix: 0 };
    this.taken.delete(name);
    if (!suffix) this.firstCandidate.delete(wanted);
    else if (suffix < (this.firstCandidate.get(wanted) ?? 0)) this.firstCandidate.set(wanted, suffix);
  }
}
