import { aggregate } from './aggregate.js';
import { asyncList, asyncStream } from './async.js';
import { components } from './components.js';
import { failure } from './failure.js';
import { chain10k, isolated, lifecycle10k, lifecycle1k } from './lifecycle.js';
import { models, toPlain } from './models.js';
import { disposed, named, names10k, names1k, wrapped } from './named.js';
import { crowded, object } from './object.js';
import { order, refined } from './order.js';
import { osm } from './osm.js';
import { list100k, list1m, records } from './records.js';
import { asyncScope, scope } from './scope.js';

/** The first contender of a workload is its yardstick. */
export const workloads = {
  named,
  wrapped,
  disposed,
  names1k,
  names10k,
  ...components,
  object,
  aggregate,
  records,
  osm,
  models,
  toPlain,
  order,
  refined,
  failure,
  asyncList,
  asyncStream,
  scope,
  asyncScope,
  lifecycle1k,
  lifecycle10k,
  chain10k,
  isolated,
  crowded,
  list100k,
  list1m,
};
