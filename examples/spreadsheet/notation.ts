// "1.250" and "01/02/2024" can each be read in two ways. A notation tries both, and never guesses.
import type { Row } from './sheet';

/** One way to write a value. It gives `undefined` for text that is not written that way. */
type Style = (text: string) => number | undefined;

export interface Cell {
  readonly heading: string;
  readonly text: string;
}

export class Notation {
  private readonly byColumn = new Map<string, readonly Style[]>();
  private readonly styles: readonly Style[];

  /** @param chosen The name of a style, if the user has given one. */
  constructor(
    private readonly kind: { name: string; option: string; styles: ReadonlyMap<string, Style> },
    private readonly rows: readonly Row[],
    chosen: string | undefined,
  ) {
    this.styles = [...kind.styles].filter(([name]) => name === (chosen ?? name)).map(([, style]) => style);
    if (!this.styles.length) throw new Error(`Give ${this.choices}`);
  }

  read({ heading, text }: Cell): number {
    const values = valuesOf(text, this.styles);
    if (values.size === 0) throw new Error(`${JSON.stringify(text)} is not ${this.kind.name}`);
    const [value, other] = values.size === 1 ? values : valuesOf(text, this.shownBy(heading));
    if (value !== undefined && other === undefined) return value;
    throw new Error(`${JSON.stringify(text)} is ambiguous. Give ${this.choices}`);
  }

  /** The styles that some cell of a column fits alone. If there is just one, that settles the column. */
  private shownBy(heading: string): readonly Style[] {
    let shown = this.byColumn.get(heading);
    if (!shown) {
      const fits = this.rows.map(({ cells }) =>
        this.styles.filter((style) => style(cells[heading] ?? '') !== undefined),
      );
      shown = [...new Set(fits.filter(({ length }) => length === 1).flat())];
      this.byColumn.set(heading, shown);
    }
    return shown;
  }

  private get choices(): string {
    return [...this.kind.styles.keys()].map((name) => `${this.kind.option} ${name}`).join(' or ');
  }
}

function valuesOf(text: string, styles: readonly Style[]): Set<number> {
  return new Set(styles.flatMap((style) => style(text) ?? []));
}

function numberStyle(decimal: string, grouping: string): Style {
  const groups = `[${grouping}' \\u00a0\\u202f]`;
  const form = new RegExp(
    `^[+-]?((\\d+|[1-9]\\d{0,2}(${groups}\\d{3})+)([${decimal}]\\d+)?|[${decimal}]\\d+)(e[+-]?\\d\\d?)?$`,
    'i',
  );
  const separators = new RegExp(groups, 'g');
  return (text) => {
    const number = form.test(text) ? Number(text.replace(separators, '').replace(decimal, '.')) : NaN;
    return Number.isFinite(number) ? number : undefined;
  };
}

function dateStyle(dayFirst: boolean, shortYears: boolean): Style {
  return (text) => {
    const match = /^(\d{4}|\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d?)([T ]00?:00(:00(\.0+)?)?Z?)?$/.exec(text);
    const [, first = '', separator, second = '', third = ''] = match ?? [];
    // Only day-first dates are written with points.
    const short = dayFirst || separator === '.' ? [third, second, first] : [third, first, second];
    const [digits = '', ...rest] = first.length === 4 ? [first, second, third] : short;
    const [month = 0, day = 0] = rest.map(Number);
    // As in spreadsheets, 30 to 99 are in the twentieth century.
    const year = Number(digits) + (shortYears && digits.length === 2 ? (digits < '30' ? 2000 : 1900) : 0);
    const date = new Date(Date.UTC(year, month - 1, day));
    return year >= 1000 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day
      ? date.getTime()
      : undefined;
  };
}

export const NUMBERS = {
  name: 'a number',
  option: '--decimal',
  styles: new Map([
    ['point', numberStyle('.', ',')],
    ['comma', numberStyle(',', '.')],
  ]),
};

/** In 11/12/07 any of the three may be the year, so a year of two digits is read only once the order is given. */
export const datesOf = (orderIsGiven: boolean): typeof NUMBERS => ({
  name: 'a date such as 2024-02-29',
  option: '--dates',
  styles: new Map([
    ['dmy', dateStyle(true, orderIsGiven)],
    ['mdy', dateStyle(false, orderIsGiven)],
  ]),
});
