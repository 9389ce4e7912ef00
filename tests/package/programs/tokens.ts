// A user's program with every token. It needs no emitted metadata.
import {
  attempt,
  build,
  builder,
  builtFrom,
  construct,
  field,
  inherited,
  InputError,
  lazy,
  listOf,
  nullable,
  optional,
  pipe,
  recordOf,
  refTo,
  registry,
  service,
  withDefault,
  withId,
  type Ref,
} from 'factory-registry';

class Rates {
  perHour = 60;
}

@builtFrom([
  field('hours', Number),
  inherited('currency', String),
  field('after', optional(lazy(() => refTo(Task)))),
  field(
    'parts',
    withDefault(listOf(lazy(() => Task)), () => []),
  ),
  service(Rates),
])
export class Task {
  readonly cost: string;

  constructor(
    hours: number,
    currency: string,
    readonly after: Ref<Task> | undefined,
    readonly parts: Task[],
    rates: Rates,
  ) {
    if (hours < 0) throw new InputError('is negative', { at: 'hours' });
    this.cost = `${hours * rates.perHour}${currency}`;
  }
}

// Exported, so that a compiler has to name their types in a declaration file.
export const Tasks = listOf(attempt(withId(field('id', String), Task)));
export const Year = pipe(Date, (date) => date.getUTCFullYear());
export const Plan = construct(
  (tasks, years) => ({ tasks, years }),
  [field('tasks', Tasks), field('years', recordOf(nullable(Year)))],
);
export const Patch = builder((parts: { done?: boolean | undefined }) => parts, { omitUndefined: true }).field(
  'done',
  optional(Boolean),
  ['state', 'done'],
);
export const schema = registry.schemaFor(Plan, { sync: true });

export function tokens(): string {
  const { tasks, years } = build(Plan, {
    currency: 'EUR',
    tasks: [
      { id: 'a', hours: 1, after: 'b' },
      { id: 'b', hours: '2', parts: [{ hours: 3 }] },
      { id: 'c', hours: -1 },
    ],
    years: { start: '2024-02-29', end: null },
  });
  const results = tasks.map((task) =>
    task.ok ? (task.value.after?.value ?? task.value.parts[0])?.cost : task.error.path.join('.'),
  );
  return [...results, years.start, JSON.stringify(build(Patch, {}))].join(' ');
}
