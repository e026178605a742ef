/** A member's name in a collection, by NgRx's rule: `ids` in the unnamed one, `bookIds` in `book`. */
export type CollectionKey<Collection extends string | undefined, Name extends string> = Collection extends
  '' | undefined
  ? Name
  : `${Collection}${Capitalize<Name>}`;

/** Builds a `CollectionKey`. */
export function collectionKey(collection: string | undefined, name: string): string {
  return collection ? collection + name[0].toUpperCase() + name.slice(1) : name;
}
