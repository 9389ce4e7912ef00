// The short form of a configuration, `{ "sinks": [{ "type": "file", … }] }`, copies standard input to each sink.
import {
  factory,
  key,
  lazy,
  listOf,
  named,
  objectOf,
  oneOf,
  optional,
  pipe,
  registry,
} from 'factory-registry';
import { z } from 'zod';
import { StandardInput } from '../input/standard-input';
import { StdinSource } from '../input/stdin-source';
import { Sink } from '../sink';
import { DEFAULT_GRACE_MS } from '../source';
import { allOf } from '../target';

/** The same plugins as `Sink`, chosen by the field `type`. */
export const ListedSink = lazy(() =>
  oneOf('type', Object.fromEntries(registry.variantsOf(Sink).map((name) => [name, named(Sink, name)]))),
);

const StdinToSinks = key<StdinSource>('StdinToSinks');

@factory(StdinToSinks, {
  schema: pipe(z.array(z.unknown()).min(1), listOf(ListedSink)),
  inject: [StandardInput],
  dispose: (source) => source.close(),
})
export class StdinToSinksFactory {
  constructor(private readonly input: StandardInput) {}

  build(sinks: Sink[]): StdinSource {
    return new StdinSource(this.input, allOf(sinks), { maxLineBytes: Infinity, graceMs: DEFAULT_GRACE_MS });
  }
}

/** It builds into its one source. */
export const SinkList = pipe(
  objectOf({ $schema: optional(String), sinks: StdinToSinks }, { exact: true }),
  ({ sinks }) => [sinks],
);

const Shape = z.looseObject({ sinks: z.array(z.unknown()), sources: z.never().optional() });

export function isSinkList(input: unknown): boolean {
  return Shape.safeParse(input).success;
}
