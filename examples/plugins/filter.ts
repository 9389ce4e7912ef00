import { family, instanceIn, instancesOf, listOf, pipe } from 'factory-registry';
import { z } from 'zod';
import { Sinks } from './sink';
import { allOf, type Target } from './target';

export const Filter = family<Target>('Filter', { tag: 'ownKey', separator: '/' });
export const Filters = instancesOf('filters', Filter, { onDemand: true });

/** The setting `to` of a source or a filter: it builds a list of ids into one target. */
export const To = pipe(z.array(z.unknown()).min(1), listOf(instanceIn(Filters, Sinks)), allOf);
