const HIDDEN = { $omitted: 'not shown by map' };

/**
 * Cuts encoded `data` down to the keys and values that also occur in the encoded `shown` state. A secret cannot be
 * recognised in a payload, which may hold it before the state does, or in another form. What the monitor gets
 * anyway is safe.
 */
export function redact(data: unknown, shown: unknown): unknown {
  const known = new Set<unknown>();

  function note(part: unknown): void {
    if (known.has(part)) return;
    known.add(part);
    if (typeof part !== 'object' || !part) return;
    if (!Array.isArray(part)) for (const key of Object.keys(part)) known.add(key);
    Object.values(part).forEach(note);
  }

  function visit(part: unknown): unknown {
    if (typeof part !== 'object' || !part) return known.has(part) ? part : HIDDEN;
    if (Array.isArray(part)) return part.map(visit);

    const entries = Object.entries(part).map(([key, item]) =>
      known.has(key) ? [key, visit(item)] : ['$omitted', HIDDEN.$omitted],
    );
    return Object.fromEntries(entries);
  }

  note(shown);
  return visit(data);
}
