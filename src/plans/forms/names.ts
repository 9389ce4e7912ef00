// The syntax of a form's field names, such as `to.city`, `items[0][sku]` and `tags[]`.

/** One step of a name. `null` stands for `[]`, which appends to a list. */
export type Step = string | null;

const FIRST_STEP = /([^.[\]]+)|\[([^[\]]*)\]/y;
const NEXT_STEP = /\.([^.[\]]+)|\[([^[\]]*)\]/y;

/** Returns whether a name has a dot or a bracket, and so may have several steps. */
export function mayBeNested(name: string): boolean {
  return name.includes('.') || name.includes('[');
}

/** Returns the first step of a name that may be nested. */
export function headOf(name: string): string | undefined {
  FIRST_STEP.lastIndex = 0;
  const match = FIRST_STEP.exec(name);
  return match?.[1] ?? match?.[2];
}

export function isIndex(step: Step | undefined): step is string {
  return typeof step === 'string' && /^\d+$/.test(step);
}

/**
 * Returns the steps of a name, or `undefined` if the name is plain or malformed, as `a`, `a..b` and `a[b` are.
 * It stops one step after `limit`, so the caller can tell that the name is too long.
 */
export function stepsOfName(name: string, limit = Infinity): Step[] | undefined {
  if (!mayBeNested(name)) return undefined;
  const steps: Step[] = [];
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
