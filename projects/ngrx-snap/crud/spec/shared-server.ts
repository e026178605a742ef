import type { SourceContext } from 'ngrx-snap/crud';
import { fakeSource } from 'ngrx-snap/testing';

export interface Call {
  name: string;
  client: string;
  context: SourceContext;
  result?: { value: unknown } | { error: unknown };
  process(): Promise<void>;
  deliver(lost?: boolean): void;
}

/**
 * A `fakeSource` for several clients, on which each call is carried out and answered at moments of the test's
 * choosing. It checks versions, honours idempotency keys, and notes every change.
 */
export class SharedServer {
  readonly fake;
  readonly calls: Call[] = [];
  readonly changes: { client: string; id: number; before?: any; after?: any }[] = [];

  constructor(rows: object[], options: object = {}) {
    this.fake = fakeSource<any>(rows, { version: 'version', idempotent: true, ...options });
  }

  sourceFor(client: string) {
    const names = ['getAll', 'getOne', 'create', 'update', 'patch', 'delete'];
    const methods = names.map((name) => [name, (...args: any[]) => this.receive(client, name, args)]);
    return { ...Object.fromEntries(methods), idempotent: true };
  }

  private receive(client: string, name: string, args: any[]) {
    return new Promise((resolve, reject) => {
      const call: Call = {
        name,
        client,
        context: args.at(-1),
        process: async () => {
          if (call.result) return;
          const before = this.fake.rows;
          const answer = (this.fake as any)[name](...args);
          const after = this.fake.rows;
          for (const id of new Set([...before, ...after].map((row) => row.id))) {
            const [was, is] = [before, after].map((rows) => rows.find((row) => row.id === id));
            if (was !== is) this.changes.push({ client, id, before: was, after: is });
          }
          call.result = await answer.then(
            (value: unknown) => ({ value }),
            (error: unknown) => ({ error }),
          );
        },
        deliver: (lost) => {
          this.calls.splice(this.calls.indexOf(call), 1);
          const result = lost ? { error: { status: 0 } } : call.result!;
          if ('value' in result) resolve(result.value);
          else reject(result.error);
        },
      };
      this.calls.push(call);
    });
  }
}
