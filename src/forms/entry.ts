// A `FormEntry` is one field of a form. Its name is split into steps (`to.city` into `to` and `city`), and nesting
// consumes one step for each level that it descends.
import type { Path } from '../core/types';
import { valueAt } from '../engine/input-access';
import { isPlainData } from './clean';
import type { FormLayout } from './layout';
import { isIndex, stepsOfName, type NameStep } from './names';

export interface FormEntry {
  readonly name: string;
  readonly steps: readonly NameStep[];
  /** The number of steps that have been consumed so far. */
  readonly taken: number;
  readonly value: unknown;
}

/** Returns an entry for each key of an object. The keys are not split, so each entry has a single step. */
export function entriesOf(object: object): FormEntry[] {
  return Object.entries(object).map(([name, value]: [string, unknown]) => ({
    name,
    steps: [name],
    taken: 0,
    value,
  }));
}

export const nextStep = ({ steps, taken }: FormEntry): NameStep => steps[taken] ?? null;
export const advance = ({ name, steps, taken, value }: FormEntry): FormEntry => ({
  name,
  steps,
  taken: taken + 1,
  value,
});
export const isComplete = ({ steps, taken }: FormEntry): boolean => taken === steps.length;
export const hasValue = ({ value }: FormEntry): boolean => value !== undefined;
export const hasParts = ({ steps, value }: FormEntry): boolean =>
  steps.length > 1 ? value !== undefined : isPlainData(value);
export const isListStep = (step: NameStep | undefined): boolean => step === null || isIndex(step);
export function add<K>(groups: Map<K, FormEntry[]>, key: K, entry: FormEntry): void {
  if (!groups.get(key)?.push(entry)) groups.set(key, [entry]);
}

/** Returns whether the entry's remaining steps start with these steps. */
function continuesWith({ steps, taken }: FormEntry, start: readonly NameStep[]): boolean {
  return start.every((step, index) => steps[taken + index] === step);
}

/**
 * Returns the key that an entry gets in the object being built. That is normally the entry's next step. But a token may
 * declare a field with a dot in its name, such as `hub.mode`. If the entry's remaining steps spell that name, the key
 * is the whole name.
 */
export function keyOf(entry: FormEntry, layout: FormLayout): NameStep {
  const left = entry.steps.length - entry.taken;
  const literal = layout.nestedNames.find(
    ([, steps]) => steps.length === left && continuesWith(entry, steps),
  );
  return literal ? literal[0] : nextStep(entry);
}

/**
 * Returns the value that the entries hold at `path`, before they are nested. It is used to read the tag that selects a
 * variant of a `oneOf`. The last step of `path` may itself be a dotted name such as `a.b`.
 */
export function tagAt(entries: readonly FormEntry[], path: Path): unknown {
  const steps = path.map(String);
  const spelledOut = [...steps.slice(0, -1), ...(stepsOfName(steps.at(-1) ?? '') ?? steps.slice(-1))];
  for (const entry of entries.filter(hasValue)) {
    const left = entry.steps.length - entry.taken;
    if (left === spelledOut.length && continuesWith(entry, spelledOut)) return entry.value;
    const tag =
      left <= steps.length && continuesWith(entry, steps.slice(0, left))
        ? valueAt(entry.value, steps.slice(left))
        : undefined;
    if (tag !== undefined) return tag;
  }
  return undefined;
}
