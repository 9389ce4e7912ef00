import { aggregate } from './aggregate.js';
import { crowded, object } from './object.js';
import { list100k, list1m, records } from './records.js';
import { scope } from './scope.js';

/** The first contender of a workload is its yardstick, and `target` the most that ours may take of it. */
export const workloads = { object, aggregate, records, scope, crowded, list100k, list1m };
