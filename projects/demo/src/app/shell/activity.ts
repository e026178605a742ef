import { ChangeDetectionStrategy, Component, signal } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { injectActivity } from 'ngrx-snap';
import { filter, map, mergeMap, tap, timer } from 'rxjs';
import { type Toast, toastFor } from './toast';

const TOAST_TIME = 6000;
const MAX_TOASTS = 3;

/** One progress bar and one toast area for every call in the app. */
@Component({
  selector: 'shop-activity',
  template: `
    @if (activity.isBusy()) {
      <div class="progress" role="progressbar" aria-label="Waiting for the server"></div>
    }
    <div class="toasts" role="log" aria-label="Notifications">
      @for (toast of toasts(); track toast) {
        <p [class.failed]="toast.failed">{{ toast.text }}</p>
      }
    </div>
  `,
  styleUrl: './activity.css',
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class Activity {
  protected readonly activity = injectActivity();
  protected readonly toasts = signal<Toast[]>([]);

  constructor() {
    this.activity.settled$
      .pipe(
        map(toastFor),
        filter((toast) => !!toast),
        tap((toast) => this.toasts.update((toasts) => [...toasts, toast].slice(-MAX_TOASTS))),
        mergeMap((toast) => timer(TOAST_TIME).pipe(map(() => toast))),
        takeUntilDestroyed(),
      )
      .subscribe((expired) => this.toasts.update((toasts) => toasts.filter((toast) => toast !== expired)));
  }
}
