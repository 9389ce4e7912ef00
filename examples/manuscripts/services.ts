import { singleton } from 'tsyringe';
import type { Entry } from './hida';

/** Reads the catalogue's lists of terms. */
@singleton()
export class Vocabulary {
  /**
   * Returns the terms in the entry's fields, without duplicates. `codes` are field codes in order of preference, and
   * only the first code that has values is used. A value such as "Papier & Pergament" holds two terms.
   */
  terms(entry: Entry, ...codes: string[]): string[] {
    const values = codes.map((code) => entry.values(code)).find((found) => found.length) ?? [];
    return [...new Set(values.flatMap((value) => value.split(' & ')).flatMap((term) => term.trim() || []))];
  }
}

/** Reads the catalogue's numbers, which have a decimal comma. */
@singleton()
export class Numbers {
  decimal(entry: Entry, code: string): number | undefined {
    // In German, "1.250" means 1250, so a point is accepted as a decimal point only before one or two digits.
    return this.read(entry, code, /^\d+(,\d+|\.\d\d?)?$/, 'a number such as 32,5');
  }

  whole(entry: Entry, code: string): number | undefined {
    return this.read(entry, code, /^\d+$/, 'a whole number');
  }

  private read(entry: Entry, code: string, form: RegExp, expected: string): number | undefined {
    const text = entry.first(code);
    if (text === undefined) return undefined;
    const number = Number(text.replace(',', '.'));
    if (form.test(text) && number <= Number.MAX_SAFE_INTEGER) return number;
    throw new Error(`${JSON.stringify(text)} in field ${code} is not ${expected}`);
  }
}
