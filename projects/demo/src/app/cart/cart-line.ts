import * as z from 'zod';

export const CartLine = z.object({
  id: z.number(),
  title: z.string(),
  price: z.number(),
  quantity: z.number(),
});
export type CartLine = z.infer<typeof CartLine>;

export const MAX_QUANTITY = 20;

export function totalOf(lines: readonly CartLine[]): number {
  return lines.reduce((total, { price, quantity }) => total + price * quantity, 0);
}

/** An updater that adds these lines to the cart or, with a `sign` of -1, takes them out. */
export function addLines(added: readonly CartLine[], sign: 1 | -1 = 1) {
  return ({ lines }: { lines: CartLine[] }): { lines: CartLine[] } => {
    const byId = new Map(lines.map((line) => [line.id, line]));
    for (const { id, title, price, quantity } of added) {
      byId.set(id, { id, title, price, quantity: (byId.get(id)?.quantity ?? 0) + sign * quantity });
    }
    return { lines: [...byId.values()] };
  };
}

/** Drops empty lines and caps the others. */
export function withinLimits(lines: CartLine[]): CartLine[] {
  return lines
    .filter(({ quantity }) => quantity > 0)
    .map((line) => (line.quantity > MAX_QUANTITY ? { ...line, quantity: MAX_QUANTITY } : line));
}
