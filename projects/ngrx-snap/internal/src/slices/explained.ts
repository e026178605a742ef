// Types that only improve the compiler's messages. They allow nothing that was not allowed without them.

declare const noValue: unique symbol;

/** No value has this type. In a union, it puts `Text` into the message about a value that fits no other member. */
export type Expected<Text extends string> = Text & { readonly [noValue]: never };

/** What the compiler says about a wrong name. A look-up, because it would print an alias in place of the text. */
export interface NameHints {
  slice: Expected<'a slice that is declared before this feature'>;
  collection: Expected<'a collection that is declared before this feature'>;
  view: Expected<'a view that is declared before this feature'>;
}

type OrHint<Names, Hint> = Names extends readonly (infer Name)[] ? readonly (Name | Hint)[] : Names;

type WithHints<Options> = {
  [Key in keyof Options]: Key extends 'pick' | 'omit' | 'keep'
    ? OrHint<Options[Key], NameHints['slice']>
    : Key extends 'collections'
      ? OrHint<Options[Key], NameHints['collection']>
      : Key extends 'views'
        ? OrHint<Options[Key], NameHints['view']>
        : Options[Key];
};

/**
 * A feature's options, where a wrong name in `pick`, `omit`, `keep`, `collections` or `views` gets a hint. Where no store is
 * known, as in `Parameters<typeof withReset>`, the methods are a dictionary and these are the plain options.
 */
export type Explained<Input extends { methods: object }, Options> =
  Options | (string extends keyof Input['methods'] ? never : WithHints<Options>);
