// The README's program written with zod, as zod's manual imports it. It is the yardstick for the size of a bundle.
import 'reflect-metadata';
import { container, singleton } from 'tsyringe';
import * as z from 'zod';

class Author {
  constructor(
    readonly name: string,
    readonly born: number,
  ) {}
}
const author = z
  .object({ name: z.string(), born: z.number() })
  .transform(({ name, born }) => new Author(name, born));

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

class Book {
  constructor(readonly parts: { author: Author; sizes: Size[] }) {}
}
const book = z.object({ author, sizes: z.array(size) }).transform((parts) => new Book(parts));

console.log(book.parse({ author: { name: 'Macer', born: 1070 }, sizes: ['325 mm'] }).parts.sizes[0].cm);

const result = book.safeParse({ author: { name: 7, born: 1070 }, sizes: ['8 in', 'tall'] });
if (!result.success) console.log(z.prettifyError(result.error));
