// The README's program written with zod, as zod's manual imports it. It is the yardstick for the size of a bundle.
import 'reflect-metadata';
import { container, singleton } from 'tsyringe';
import * as z from 'zod';

@singleton()
class Units {
  readonly cmPer = new Map(Object.entries({ mm: 0.1, in: 2.54 }));
}

class Size {
  constructor(readonly cm: number) {}
}

const size = z.string().transform((text, context) => {
  const [amount, unit] = text.split(' ');
  const cm = container.resolve(Units).cmPer.get(unit);
  if (cm && Number.isFinite(Number(amount))) return new Size(Number(amount) * cm);
  context.addIssue(cm ? 'expected a number' : 'the unit must be mm or in');
  return z.NEVER;
});

console.log(size.parse('325 mm').cm);

class Book {
  constructor(readonly parts: { author: string; year: number; sizes: Size[] }) {}
}
const book = z
  .object({ author: z.object({ name: z.string() }), year: z.number(), sizes: z.array(size) })
  .transform((raw) => new Book({ ...raw, author: raw.author.name }));

const result = book.safeParse({ author: { name: 7 }, year: 1070, sizes: ['8 in', 'tall'] });
if (!result.success) console.log(z.prettifyError(result.error));
