// What passes between a `RecordSync` and the store that it serves.
import type { SnapError } from 'ngrx-snap';
import type { Session, Sessions, Slices, UnsavedList } from 'ngrx-snap/internal';
import type { StateFormat } from '../format/state-format';
import type { StorageProvider } from '../models';
import type { ClearNotices } from './clear-notices';
import type { Neighbours } from './neighbours';
import type { RecordWork } from './record-work';

/** A read that has found a record. */
export interface RecordRead {
  /** The store asked for it, and not another tab. */
  readonly loaded: boolean;
  /** The record's own slices, if this is the first read and the store has waited for it. */
  readonly awaited?: Slices;
  /** The slices that the record has a value for. */
  readonly held: readonly string[];
  readonly processes: unknown;
}

/** What a record needs of the store that it serves. */
export interface RecordHost {
  /** Brings the draft up to date with the store. */
  capture(): void;
  show(read: RecordRead): void;
  /** Another tab has removed the record for good. The draft is given up after this call. */
  cleared(): void;
  /** An attempt has ended, and this is what is wrong now. */
  settled(error: SnapError | undefined): void;
  report(error: SnapError): void;
  /** Whether the store still uses the record, and so will try again to save what has failed. */
  isOpen(): boolean;
}

/** Which record it is, and whose. */
export interface RecordAddress {
  /** The prefix and the scope, which the key starts with. */
  readonly prefix: string;
  readonly key: string;
  readonly session: Session | undefined;
}

/** What all the records of one `withStorage` share. */
export interface RecordServices {
  readonly provider: StorageProvider;
  readonly format: StateFormat;
  readonly work: RecordWork;
  readonly neighbours: Neighbours;
  readonly notices: ClearNotices;
  readonly unsaved: UnsavedList;
  readonly sessions: Sessions | null;
}
