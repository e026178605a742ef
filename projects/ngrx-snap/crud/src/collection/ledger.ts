import type { Query } from '../lists/query';
import { RowList } from '../lists/row-list';
import type { Identity } from '../rows/identity';
import type { Row } from '../rows/row';
import { Rows } from '../rows/rows';
import { EntityView } from './entity-view';
import type { Settings } from './settings';

/** All that a collection holds. A reset replaces it, and calls that began on an earlier one end there, unseen. */
export class Ledger {
  readonly rows: Rows;
  readonly list: RowList;
  readonly shown: EntityView;
  readonly confirmed: EntityView;

  constructor(identity: Identity, settings: Settings, query: Query, beforeReplace: (row: Row) => void) {
    this.rows = new Rows(identity, settings, beforeReplace);
    this.list = new RowList(this.rows, query);
    this.shown = new EntityView(this.rows, this.list, 'shown');
    this.confirmed = new EntityView(this.rows, this.list, 'confirmed');
  }
}
