import type { SourceContext } from 'ngrx-snap/crud';

export interface Note {
  id: number;
  /** Tells a row from all others, also before it has an id. */
  tag: string;
  a?: number;
  b?: number;
  deletedAt?: string | null;
}

export type Kind = 'create' | 'update' | 'patch' | 'delete' | 'restore' | 'destroy';

export interface Request {
  kind: Kind | 'list';
  tags: string[];
  abortSignal: AbortSignal;
  failed: boolean;
  /** The rows that resulted, once it has been processed. */
  notes?: (Note | undefined)[];
  work(): (Note | undefined)[];
  answer(): void;
}

/** A server on which a request arrives, is processed and is answered at three moments of the test's choosing. */
export class ModelServer {
  notes: Note[] = [1, 2, 3].map((id) => ({ id, tag: `old ${id}` }));
  requests: Request[] = [];
  /** What the client should never have sent. */
  complaints: string[] = [];
  source: any = {};
  private lastId = 3;
  private tagsById = new Map(this.notes.map(({ id, tag }) => [id, tag]));

  /** A `terse` server answers writes with no body, and creates with only the id. */
  constructor({ bulk, terse }: { bulk: boolean; terse: boolean }) {
    this.source.getAll = (_: unknown, context: SourceContext) =>
      this.receive('list', [], context, () => this.notes);

    for (const kind of ['create', 'update', 'patch', 'delete', 'restore', 'destroy'] as const) {
      const many = async (items: any[], context: SourceContext) => {
        const tags = items.map((item) => item.tag ?? this.tagsById.get(item.id ?? item));
        if (JSON.stringify(items).match(/-\d/)) this.complaints.push('a temporary id');
        const notes = await this.receive(kind, tags, context, () =>
          items.map((item) => this.write(kind, item, context)),
        );
        return notes.map((note) => (!terse ? note && { ...note } : kind === 'create' ? note!.id : undefined));
      };
      const one = async (item: unknown, context: SourceContext) => (await many([item], context))[0];
      this.source[kind] =
        kind === 'patch'
          ? (id: number, changes: object, context: SourceContext) => one({ id, changes }, context)
          : one;
      if (bulk) this.source[`${kind}Many`] = many;
    }
  }

  process(request: Request, fail = false) {
    return request.notes
      ? request
      : Object.assign(request, { failed: fail, notes: fail ? [] : request.work() });
  }

  deliver(request: Request) {
    this.requests.splice(this.requests.indexOf(request), 1);
    request.answer();
  }

  /** Another user adds, changes or removes a row of their own. */
  meddle(pick: number) {
    const note = this.notes.find(({ tag }) => tag === `other ${pick % 3}`);
    if (!note) this.write('create', { tag: `other ${pick % 3}` });
    else this.write(pick % 2 ? 'patch' : 'destroy', { id: note.id, changes: { a: pick } });
  }

  private receive(
    kind: Request['kind'],
    tags: string[],
    { abortSignal }: SourceContext,
    work: Request['work'],
  ) {
    if (this.requests.some((other) => other.tags.some((tag) => tags.includes(tag)))) {
      this.complaints.push('two writes to one row at once');
    }
    return new Promise<(Note | undefined)[]>((resolve, reject) => {
      const answer = () => (request.failed ? reject(new Error('failed')) : resolve(request.notes!));
      const request: Request = { kind, tags, abortSignal, failed: false, work, answer };
      this.requests.push(request);
    });
  }

  private write(kind: Kind, item: any, context?: SourceContext): Note | undefined {
    if (kind === 'create') {
      const note = { ...item, id: ++this.lastId };
      this.tagsById.set(note.id, note.tag);
      this.notes = [...this.notes, note];
      return note;
    }
    const old = this.notes.find(({ id }) => id === (item.id ?? item))!;
    const note = {
      update: item,
      patch: { ...old, ...item.changes },
      delete: context?.softDelete && { ...old, deletedAt: 'then' },
      restore: { ...old, deletedAt: null },
      destroy: undefined,
    }[kind];
    this.notes = this.notes.flatMap((other) => (other === old ? (note ?? []) : other));
    return note;
  }
}
