// The syntax of a form's field names, such as `to.city`, `items[0][sku]` and `tags[]`.

/**
 * One step of a field name: `items[0].sku` has `items`, `0` and `sku`. `null` stands for `[]`, which appends an item.
 */
export type NameStep = string | null;

const FIRST_STEP = /([^.[\]]+)|\[([^[\]]*)\]/y;
const NEXT_STEP = /\.([^.[\]]+)|\[([^[\]]*)\]/y;

/** Returns whether a name has a dot or a bracket, and so may have several steps. */
export function mayBeNested(name: string): boolean {
  return name.includes('.') || name.includes('[');
}

/** Returns the first step of a name, such as `items` for `items[0].sku`. */
export function headOf(name: string): string | undefined {
  FIRST_STEP.lastIndex = 0;
  const match = FIRST_STEP.exec(name);
  return match?.[1] ?? match?.[2];
}

export function isIndex(step: NameStep | undefined): step is string {
  return typeof step === 'string' && /^\d+$/.test(step);
}

/**
 * Splits a name into its steps. Returns `undefined` for a plain name such as `a`, or a malformed name such as `a..b` or
 * `a[b`. At most `limit + 1` steps are returned, which is enough for the caller to see that the name is too deep.
 */
export function stepsOfName(name: string, limit = Infinity): NameStep[] | undefined {
  if (!mayBeNested(name)) return undefined;
  const steps: NameStep[] = [];
  for (let offset = 0; offset < name.length && steps.length <= limit;) {
    const pattern = offset ? NEXT_STEP : FIRST_STEP;
    pattern.lastIndex = offset;
    const match = pattern.exec(name);
    if (!match) return undefined;
    const step = match[1] ?? match[2];
    steps.push(step?.length ? step : null);
    offset = pattern.lastIndex;
  }
  return steps;
}
