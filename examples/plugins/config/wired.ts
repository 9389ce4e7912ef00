import { field, objectOf, optional, pipe } from 'factory-registry';
import { z } from 'zod';
import { Filters } from '../filter';
import { Sinks } from '../sink';
import { Sources } from '../source';

const HasSource = z
  .unknown()
  .refine(
    (sources) => Object.keys(sources ?? {}).length > 0,
    'expected at least one source, such as stdin or tcp',
  )
  .meta({ type: 'object', minProperties: 1 });

/** A configuration whose sources, filters and sinks refer to each other by id. It builds into its sources. */
export const WiredConfig = pipe(
  objectOf(
    {
      $schema: optional(String),
      sources: Sources,
      filters: Filters,
      sinks: Sinks,
      hasSource: field('sources', HasSource),
    },
    { exact: true },
  ),
  ({ sources }) => Object.values(sources),
);
