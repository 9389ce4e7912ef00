// A cell can be ambiguous: "1.250" is 1.25 or 1250, and "01/02/2024" is in January or February. A `Notation` parses the
// cell in both styles. If the results differ, it uses the other cells in the column to choose a style, and throws if
// they do not settle it.
import type { Row } from './sheet';

/** Parses one format of number or date. Returns `undefined` if the text is not in that format. */
type Style = (text: string) => number | undefined;

export interface Cell {
  readonly heading: string;
  readonly text: string;
}

export class Notation {
  private readonly byColumn = new Map<string, readonly Style[]>();
  private readonly styles: readonly Style[];

  /** @param chosen The name of the style that the user selected, if any. */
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
    const [value, other] = values.size === 1 ? values : valuesOf(text, this.stylesIn(heading));
    if (value !== undefined && other === undefined) return value;
    throw new Error(`${JSON.stringify(text)} is ambiguous. Give ${this.choices}`);
  }

  /**
   * Returns the styles that the column's unambiguous cells use. For example, "25/02/2024" parses only with the day
   * first. If exactly one style is returned, `read` uses that style for the column's ambiguous cells.
   */
  private stylesIn(heading: string): readonly Style[] {
    let styles = this.byColumn.get(heading);
    if (!styles) {
      const fits = this.rows.map(({ cells }) =>
        this.styles.filter((style) => style(cells[heading] ?? '') !== undefined),
      );
      styles = [...new Set(fits.filter(({ length }) => length === 1).flat())];
      this.byColumn.set(heading, styles);
    }
    return styles;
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
    // A date with dots as separators always has the day first.
    const short = dayFirst || separator === '.' ? [third, second, first] : [third, first, second];
    const [digits = '', ...rest] = first.length === 4 ? [first, second, third] : short;
    const [month = 0, day = 0] = rest.map(Number);
    // As in spreadsheets, the two-digit years 30 to 99 mean 1930 to 1999.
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

/**
 * Returns the date styles. Two-digit years are accepted only if the user gave the order of day and month with
 * `--dates`, because otherwise any part of 11/12/07 could be the year.
 */
export const datesOf = (orderIsGiven: boolean): typeof NUMBERS => ({
  name: 'a date such as 2024-02-29',
  option: '--dates',
  styles: new Map([
    ['dmy', dateStyle(true, orderIsGiven)],
    ['mdy', dateStyle(false, orderIsGiven)],
  ]),
});
