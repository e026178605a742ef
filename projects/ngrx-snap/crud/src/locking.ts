/** How writes say which version of a row they are based on. `byVersion` and `byEtag` make one. */
export interface Locking<Field extends string = never> {
  /** The row's field that holds its version, if one does. */
  readonly field?: Field;
  /** @ignore Makes the stage for a collection. */
  readonly ɵstage: unknown;
}
