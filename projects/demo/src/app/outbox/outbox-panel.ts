import { ChangeDetectionStrategy, Component, computed, inject } from '@angular/core';
import type { OutboxWrite } from 'ngrx-snap/outbox';
import { CatalogueStore } from '../catalogue/catalogue-store';
import { ReviewStore } from '../reviews/review-store';
import { reasonOf } from '../shell/toast';

/** Says how many changes wait for the server, and lists those that it has refused. */
@Component({
  selector: 'shop-outbox-panel',
  template: `
    @if (waiting(); as count) {
      <p class="card" data-testid="waiting" aria-live="polite">
        {{ count }} {{ count === 1 ? 'change waits' : 'changes wait' }} for the server.
      </p>
    }
    @for (refused of refusals(); track refused.id) {
      <div class="notice" role="group" aria-label="Refused change">
        <p>
          <strong>{{ refused.what }}</strong> was refused. {{ refused.reason }}
        </p>
        <button type="button" (click)="refused.outbox.retry(refused.id)">Try again</button>
        <button type="button" (click)="refused.outbox.discard(refused.id)">Discard</button>
      </div>
    }
  `,
  styles: `
    :host {
      display: grid;
      gap: 0.5rem;
      margin-bottom: 1rem;
    }
    :host:empty {
      display: none;
    }
    .card {
      padding: 0.75rem 1rem;
      background: var(--accent-wash);
    }
    .notice {
      display: flex;
      flex-wrap: wrap;
      gap: 0.5rem;
      align-items: center;
      border-radius: var(--radius);
    }
    .notice p {
      flex: 1 1 16rem;
    }
  `,
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class OutboxPanel {
  readonly catalogue = inject(CatalogueStore);
  readonly reviews = inject(ReviewStore);

  protected readonly waiting = computed(() => {
    const outboxes = [this.catalogue.outbox, this.reviews.outbox];
    const count = outboxes.flatMap((outbox) => outbox.waiting()).length;
    return outboxes.some((outbox) => outbox.status() === 'offline') ? count : 0;
  });
  protected readonly refusals = computed(() =>
    [this.catalogue, this.reviews].flatMap(({ outbox }) =>
      outbox.failed().map((write) => ({
        outbox,
        id: write.id,
        what: outbox === this.reviews.outbox ? 'A change to a review' : this.#describe(write),
        reason: reasonOf(write.error),
      })),
    ),
  );

  #describe({ kind, rowId = '', fields }: OutboxWrite): string {
    const title = this.catalogue.entityMap()[rowId]?.title ?? fields.title ?? 'a book';
    return kind === 'create' ? `The new book “${title}”` : `A change to “${title}”`;
  }
}
