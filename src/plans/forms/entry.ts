// A field of a form, while the steps of its name are taken one by one.
import type { Path } from '../../core/types';
import { valueAt } from '../../engine/input-access';
import { isPlainData } from './clean';
import type { Layout } from './layout';
import { isIndex, stepsOfName, type Step } from './names';

export interface Entry {
  readonly name: string;
  readonly steps: readonly Step[];
  /** How many of the steps lead to the current place. */
  readonly taken: number;
  readonly value: unknown;
}

/** Returns an entry of one step for each key of an object. */
export function entriesOf(object: object): Entry[] {
  return Object.entries(object).map(([name, value]: [string, unknown]) => ({
    name,
    steps: [name],
    taken: 0,
    value,
  }));
}

export const nextStep = ({ steps, taken }: Entry): Step => steps[taken] ?? null;
export const advance = ({ name, steps, taken, value }: Entry): Entry => ({
  name,
  steps,
  taken: taken + 1,
  value,
});
export const isComplete = ({ steps, taken }: Entry): boolean => taken === steps.length;
export const hasValue = ({ value }: Entry): boolean => value !== undefined;
export const hasParts = ({ steps, value }: Entry): boolean =>
  steps.length > 1 ? value !== undefined : isPlainData(value);
export const isListStep = (step: Step | undefined): boolean => step === null || isIndex(step);
export function add<K>(groups: Map<K, Entry[]>, key: K, entry: Entry): void {
  if (!groups.get(key)?.push(entry)) groups.set(key, [entry]);
}

/** Returns whether the entry's remaining steps start with these steps. */
function continuesWith({ steps, taken }: Entry, start: readonly Step[]): boolean {
  return start.every((step, index) => steps[taken + index] === step);
}

/** Returns the key of an entry in its object: the next step, or all remaining steps if a token reads them as one name. */
export function keyOf(entry: Entry, layout: Layout): Step {
  const left = entry.steps.length - entry.taken;
  const literal = layout.nestedNames.find(
    ([, steps]) => steps.length === left && continuesWith(entry, steps),
  );
  return literal ? literal[0] : nextStep(entry);
}

/** Returns the tag that the entries have at a path. The path's last step may be a name with several steps itself. */
export function tagAt(entries: readonly Entry[], path: Path): unknown {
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
