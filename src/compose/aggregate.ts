import { fault, faultOf, type Fault } from '../errors/fault';
import { provenByToken } from '../tokens/casts';
import { isClass, isSchema, nameOf } from '../tokens/inspect';
import { Link, planOf, type MakePart, type Plan, type Planner, type Runner } from '../tokens/plan';
import type { Token } from '../tokens/types';
import { openRecord, type Field } from './fields';

export type Assemble = (parts: Record<string, unknown>) => unknown;

/** One part of a builder. All kinds have one shape, which keeps the loops below fast. */
export class Step {
  readonly value: unknown;
  readonly field: Field | undefined;
  readonly token: Token | undefined;
  readonly select: ((input: unknown) => unknown) | undefined;
  readonly compute: Plan | undefined;
  /** What is only given or copied is not gathered, or a promise among it would be awaited. */
  readonly gathered: boolean;
  readonly needsField: boolean;

  constructor(
    readonly name: string,
    details: Partial<Pick<Step, 'value' | 'field' | 'token' | 'select' | 'compute'>>,
  ) {
    Object.assign(this, details);
    this.gathered = !!(details.token ?? details.compute);
    this.needsField = isClass(details.token) && !isSchema(details.token);
  }
}

const makePart: MakePart<{ step: Step; link: Link }, unknown> = (runner, { step, link }, input) => {
  const { field } = step;
  if (!field) return makeFromWhole(runner, step, link, input);
  const value = field.read(provenByToken(input));
  if (value === undefined && step.needsField) throw absent(field, link);
  return runner.nest(link, value, field.name);
};

function absent(field: Field, { token }: Link): Fault {
  return fault('INVALID_INPUT', `the field is missing, and ${nameOf(token)} needs it`).under(field.name);
}

function makeFromWhole(runner: Runner, { name, select, compute }: Step, link: Link, input: unknown): unknown {
  if (compute) return runner.call(compute, input, name);
  let selected: unknown;
  try {
    selected = select ? select(input) : input;
  } catch (thrown) {
    throw faultOf(thrown, `selecting the input of ${name}`).under(name);
  }
  return runner.nest(link, selected, name);
}

export function aggregatePlanner(name: string, assemble: Assemble, steps: readonly Step[]): Planner {
  const fields = steps.flatMap(({ field }) => field?.name ?? []);
  const byIndex = fields.some((field) => /^\d+$/.test(String(field)));
  const gathered = steps.filter((step) => step.gathered);

  function finish(values: unknown[], input: unknown): unknown {
    const parts: Record<string, unknown> = {};
    let next = 0;
    for (const step of steps) {
      const value = step.gathered
        ? values[next++]
        : step.field
          ? step.field.read(provenByToken(input))
          : step.value;
      if (step.name !== '__proto__') parts[step.name] = value;
      else
        Object.defineProperty(parts, step.name, {
          value,
          enumerable: true,
          writable: true,
          configurable: true,
        });
    }
    return assemble(parts);
  }

  return () => {
    const parts = gathered.map((step) => ({ step, link: new Link(step.token) }));
    return planOf(`assembling ${name}`, (input, runner) => {
      if (fields.length) openRecord(input, byIndex);
      const values = runner.gather(parts, makePart, input, false);
      return Array.isArray(values) ? finish(values, input) : values.then((ready) => finish(ready, input));
    });
  };
}
