import { factory, key, registry, type Key } from 'factory-registry';
import type { Cell, Notation } from './notation';

/** A key that builds a column's value from the text of a cell, which may be empty. The key's name is the heading. */
export type Column<T> = Key<T, string | undefined>;

export const text = key('text', (cell: Cell, context) => context.build(String, cell));
export const number = key('number', (cell: Cell, context) => context.build(Number, cell));
export const date = key('date', (cell: Cell, context) => context.build(Date, cell));

export function column<T>(heading: string, type: Key<T, Cell>): Column<T> {
  return key(heading, (cell: string | undefined, context) => {
    if (cell === undefined) throw new Error('the cell has no value');
    return context.build(type, { heading, text: cell });
  });
}

export function optionalColumn<T>(heading: string, type: Key<T, Cell>): Column<T | undefined> {
  return key(heading, (cell: string | undefined, context) =>
    cell === undefined ? undefined : context.build(type, { heading, text: cell }),
  );
}

// The factories that convert a cell's text to a string, a number or a date. main.ts reads each file in its own scope,
// and registers the services 'numbers' and 'dates' there to parse that file's number and date formats.
registry.register(String, (cell: Cell) => cell.text);

@factory(Number, { inject: ['numbers'] })
export class NumberConverter {
  constructor(private readonly numbers: Notation) {}

  build(cell: Cell): number {
    return this.numbers.read(cell);
  }
}

@factory(Date, { inject: ['dates'] })
export class DateConverter {
  constructor(private readonly dates: Notation) {}

  build(cell: Cell): Date {
    return new Date(this.dates.read(cell));
  }
}
